"""Ranked queries, each written for fuzzylp and for its peers, and a check that all agree."""

import shutil
import sys
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from lxml import etree

from benchmarks.documents import DBLP, XMARK
from benchmarks.timing import FUZZYLP, best_times, run_process

Command = list[str | Path]
_PEERS = Path(__file__).with_name("peers")


@dataclass(frozen=True)
class Contest:
    """For the peers, `degree` scores each of `candidates`, whose `answers` are then ranked."""

    name: str
    sample: str
    fuzzy: str
    candidates: str
    degree: str
    answers: str
    # Where XPath 1.0 and XQuery need different words, this is XQuery's degree.
    xquery_degree: str | None = None
    least: float = 0.0

    def commands(self, file: Path) -> dict[str, Command]:
        script: Command = [_PEERS / "scored_lxml.py", self.candidates, self.degree, self.answers]
        if self.sample == "books":
            script = [_PEERS / "books_lxml.py", str(self.least)]
        commands: dict[str, Command] = {
            "fuzzylp": [FUZZYLP, "xpath", self.fuzzy, file],
            "lxml": [sys.executable, *script, file],
        }
        if find_spec("saxonche"):
            commands["Saxon"] = [sys.executable, _PEERS / "saxon.py", self.xquery(), file]
        if shutil.which("basex"):
            # -w keeps white space, and Debian's launcher warns of each optional library.
            quiet = ["sh", "-c", 'exec basex "$@" 2>/dev/null', "basex"]
            commands["BaseX"] = [*quiet, "-w", "-sindent=no", "-i", file, self.xquery()]
        return commands

    def xquery(self) -> str:
        return f"""<result>{{
            for $candidate in {self.candidates}
            let $rsv := $candidate/({self.xquery_degree or self.degree})
            where $rsv > 0 and $rsv >= {self.least}
            stable order by round($rsv, 10) descending
            for $answer in $candidate/{self.answers}
            return element {{node-name($answer)}} {{attribute rsv {{$rsv}}, $answer/(@*, node())}}
        }}</result>"""


def books_contest(least: float) -> Contest:
    cheap, unusual = "@price>25 and @price<30", "@year<2000 or @year>2006"
    fuzzy = f"[FILTER={least}]//book[({cheap}) avg ({unusual})]/title"
    degree = f"(number({cheap}) + number({unusual})) div 2"
    return Contest("books", "books", fuzzy, "//book", degree, "title", least=least)


CONTESTS = [
    Contest(
        "XMark: nested averages",
        XMARK,
        "/site/people/person[profile/@income > 50000 avg{2,1} (homepage avg creditcard)]/name",
        "/site/people/person",
        "(4 * number(profile/@income > 50000) + number(boolean(homepage))"
        " + number(boolean(creditcard))) div 6",
        "name",
    ),
    Contest(
        "XMark: depth",
        XMARK,
        "[DEEP=0.9]//keyword",
        "//keyword",
        # XPath 1.0 has no power function, so this looks 0.9^depth up in a table.
        "number(substring('"
        + "".join(f"{0.9**depth:.12f}" for depth in range(16))
        + "', 14 * count(ancestor::*) + 1, 14))",
        ".",
        "fold-left(ancestor::*, 1e0, function($degree, $above) { $degree * 0.9 })",
    ),
    Contest(
        "XMark: text search",
        XMARK,
        "//item[contains(description, 'gold') avg{3,1} quantity > 1]/name",
        "//item",
        "(3 * number(contains(description, 'gold')) + number(quantity > 1)) div 4",
        "name",
    ),
    Contest(
        "XMark: positions and counts",
        XMARK,
        "//open_auction[bidder[last()]/increase > 15 avg count(bidder) > 5]/current",
        "//open_auction",
        "(number(bidder[last()]/increase > 15) + number(count(bidder) > 5)) div 2",
        "current",
    ),
    Contest(
        "DBLP: closeness",
        DBLP,
        "/dblp/*[close(year, 2000, 8)]/title",
        "/dblp/*",
        "1 - (year - 2000) * (2 * number(year > 2000) - 1) div 8",
        "title",
        "1 - abs(number(year) - 2000) div 8",
    ),
    Contest(
        "DBLP: three conditions",
        DBLP,
        "//incollection[mean(ee, count(author) > 2, starts-with(booktitle, 'S'))]/title",
        "//incollection",
        "(number(boolean(ee)) + number(count(author) > 2)"
        " + number(starts-with(booktitle, 'S'))) div 3",
        "title",
    ),
]


def race(commands: dict[str, Command], scratch: Path, rounds: int) -> dict[str, float]:
    """Each command's best time, once all have been seen to give the same ranking."""
    rankings = {name: _ranking(command, scratch) for name, command in commands.items()}
    for name, ranking in rankings.items():
        if not ranking or ranking != rankings["fuzzylp"]:
            raise SystemExit(f"{name} and fuzzylp do not give the same answers")
    runs = {name: partial(run_process, command) for name, command in commands.items()}
    return best_times(runs, rounds)


def _ranking(command: Command, scratch: Path) -> list[tuple[float, str]]:
    run_process(command, output := scratch / "answers.xml")
    return [
        (round(float(answer.get("rsv", "nan")) + 1e-9, 4), answer.xpath("normalize-space()"))
        for answer in etree.parse(output).getroot()
    ]
