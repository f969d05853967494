"""Asking one batch after another, and keeping the best answers."""

from collections import deque
from collections.abc import Iterator
from contextvars import copy_context
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from fuzzylp.support.degrees import rounded
from xpath_frontend.answers.hits import Form, Hit, StoredHit
from xpath_frontend.answers.notices import merged
from xpath_frontend.answers.ranked import Ranked
from xpath_frontend.answers.ranking import Cut, rank
from xpath_frontend.answers.results import Results
from xpath_frontend.streaming.batches import Batch
from xpath_frontend.streaming.positions import Position, Positions
from xpath_frontend.xpath.lowered import Lowered
from xpath_frontend.xpath.query import XPath

if TYPE_CHECKING:
    from concurrent.futures import Future

# Batches in hand bound the memory.
_BATCHES_AHEAD = 2


class Stream:
    """Prolog works on a batch, in a thread, while this thread parses the next."""

    def __init__(self, query: XPath, lowered: Lowered, cut: Cut, form: Form) -> None:
        self._query = query
        self._lowered = lowered
        self._cut = cut
        self._form = form
        self._best: list[StoredHit] = []
        self._warnings: list[str] = []
        self._last_batch: Batch | None = None
        # A path is written last, when it is known whether an element had later namesakes.
        self._places: list[tuple[dict[str, Any], Position, str]] = []

    def run(self, batches: Iterator[Batch]) -> Results[Ranked]:
        from concurrent.futures import ThreadPoolExecutor

        query, lowered = self._query, self._lowered
        running: deque[tuple[Future[Results[Hit]], Batch]] = deque()
        with ThreadPoolExecutor(1) as prolog:
            for batch in batches:
                if self._cut.beyond < 1:
                    view = query.view(batch.tree, lowered.uses)
                    work = partial(query.run_lowered, lowered, batch.tree, view, self._cut)
                    running.append((prolog.submit(copy_context().run, work), batch))
                else:
                    # Nothing beats a full list of 1s, but the rest must still prove sound.
                    batch.tree.check_depth()
                while len(running) > _BATCHES_AHEAD or (running and running[0][0].done()):
                    self._keep(*running.popleft())
            while running:
                self._keep(*running.popleft())
        for fields, position, rest in self._places:
            fields["path"] = position.path() + rest
        return Results(query.order(self._best, self._cut.top), self._warnings)

    def _keep(self, future: "Future[Results[Hit]]", batch: Batch) -> None:
        hits = future.result()
        # Prolog's thread may still hold this batch, and must not free it while the parser runs.
        self._last_batch = batch
        self._warnings = merged([*self._warnings, *hits.notices])
        top, beyond = self._cut.top, self._cut.beyond
        better = [hit for hit in hits if rounded(hit.rsv) > beyond] if beyond else hits
        self._best += [self._stored(hit, batch.positions) for hit in better]
        if better and top is not None and len(self._best) >= top:
            self._best = rank(self._best, top)
            self._cut = replace(self._cut, beyond=rounded(self._best[-1].rsv))

    def _stored(self, hit: Hit, positions: Positions) -> StoredHit:
        stored = hit.stored(self._form, path="")
        if "path" in stored.fields:
            self._places.append((stored.fields, *positions.locate(hit.target)))
        return stored
