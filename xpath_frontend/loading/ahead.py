"""Files that are read whole, and parsing one while a command is still getting ready."""

import math
import threading
from contextvars import copy_context

from lxml import etree

from fuzzylp.limits import current_limits, memory_reason
from xpath_frontend.loading.reader import XmlReader
from xpath_frontend.loading.sources import XmlSource

# A file up to this size is quicker to ask whole, if memory allows so many times its size.
WHOLE_FILE_BYTES = 16 * 2**20
_MEMORY_PER_BYTE = 100
# A smaller file is parsed before a thread has paid for itself.
_AHEAD_BYTES = 2**20

SMALL_DOCUMENT = "the document is small, but not all that the query needs for it"


def is_read_whole(source: XmlSource) -> bool:
    max_memory = current_limits().max_memory or math.inf
    return source.is_at_most(min(WHOLE_FILE_BYTES, max_memory / _MEMORY_PER_BYTE))


class ReadAhead:
    """The parser needs little of the interpreter, so imports and Prolog's start go on beside it."""

    def __init__(self, source: XmlSource) -> None:
        self.name = source.name
        self._outcome: etree._Element | Exception
        # A daemon, so that a mistake in the query is not kept waiting.
        self._thread = threading.Thread(
            target=copy_context().run, args=(self._read, source), daemon=True
        )
        self._thread.start()

    @classmethod
    def if_worthwhile(cls, source: XmlSource) -> "ReadAhead | None":
        return (
            cls(source) if is_read_whole(source) and not source.is_at_most(_AHEAD_BYTES) else None
        )

    def _read(self, source: XmlSource) -> None:
        try:
            with memory_reason(SMALL_DOCUMENT):
                self._outcome = XmlReader(source).whole()
        except Exception as error:
            self._outcome = error

    def root(self) -> etree._Element:
        """What `XmlReader.whole` gives or raises."""
        self._thread.join()
        if isinstance(self._outcome, Exception):
            raise self._outcome
        return self._outcome
