"""LALR parsers from shipped grammars. Building the tables is slow, so they are cached."""

import io
from typing import Any

import lark

from fuzzylp.support.cache import cached


def lalr_parser(grammar: str, transformer: Any = None, **options: Any) -> lark.Lark:
    """A parser for the text of a grammar. `options` are lark's, and must be plain data."""

    def tables() -> bytes:
        stream = io.BytesIO()
        lark.Lark(grammar, parser="lalr", **options).save(stream)
        return stream.getvalue()

    sources = [grammar, repr(sorted(options.items())), lark.__version__]
    saved = cached("grammar", [source.encode() for source in sources], tables)
    # `Lark.load` is this call, less the means to attach a transformer.
    return lark.Lark.__new__(lark.Lark)._load(io.BytesIO(saved), transformer=transformer)
