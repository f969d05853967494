"""The benchmarks' contenders agree, at a small size. Nothing here is timed."""

import pytest

from benchmarks import aggregates, learning, rules, tables
from benchmarks.contests import CONTESTS, books_contest, race
from benchmarks.documents import write_books, write_repeated


def agreeing(contest, file, scratch):
    commands = contest.commands(file)
    return list(race({name: commands[name] for name in ("fuzzylp", "lxml")}, scratch, rounds=0))


def test_the_books_script_ranks_alike(tmp_path):
    books = write_books(tmp_path / "books.xml", 500)
    assert agreeing(books_contest(0.1), books, tmp_path) == ["fuzzylp", "lxml"]


@pytest.mark.parametrize("contest", CONTESTS, ids=lambda contest: contest.name)
def test_the_other_scripts_rank_alike(contest, shared, tmp_path):
    file = write_repeated(shared / "data" / "docs" / contest.sample, 2, tmp_path / "sample.xml")
    assert agreeing(contest, file, tmp_path) == ["fuzzylp", "lxml"]


def test_the_rule_peers_give_the_same_answers():
    peers = {peer for _, peer, *_ in rules.comparisons(rounds=1, edges=500)}
    assert peers == {"FLOPER's translation", "crisp Prolog", "hand-written tabling", "consult"}


def test_every_way_to_write_a_route_gives_the_same_answers(tmp_path):
    assert len(list(tables.against_left_recursion(tmp_path, rounds=1, edges=500))) == 3


def test_the_averages_are_pythons(tmp_path):
    assert len(list(aggregates.against_loading(tmp_path, rounds=1, count=2000))) == 3


def test_planted_weights_come_back_through_the_command_line(tmp_path):
    _, miss, *_ = learning.recovery(learning.rivals, tmp_path, rounds=1, weights=5, examples=40)
    assert miss < 0.02
