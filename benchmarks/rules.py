"""Rule programs against their peers.

Each ratio is of the best times in paired runs, after both sides have given the same answers.
"""

import random
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.timing import best_times, print_table
from fuzzylp import Program
from fuzzylp.bridge import engine
from fuzzylp.support.degrees import rounded

PROGRAMS = Path(__file__).with_name("programs")


Work = Callable[[], object]
Row = tuple[str, str, float, float, float]


def compare(work: str, ours: Work, peers: dict[str, Work], rounds: int) -> Iterator[Row]:
    """In processor time, which other work on the machine disturbs less than it does the clock."""
    seconds = best_times({"": ours, **peers}, rounds, time.process_time)
    for peer in peers:
        yield work, peer, seconds[""], seconds[peer], seconds[""] / seconds[peer]


def text_of(name: str) -> str:
    return (PROGRAMS / name).read_text(encoding="utf-8")


def loaded(*texts: str, optimise: bool) -> engine.Module:
    module = engine.Module()
    for text in texts:
        if errors := [
            each for each in module.load(text, optimise=optimise) if each.kind == "error"
        ]:
            raise RuntimeError(errors)
    return module


def derivations(
    work: str, name: str, facts: list[tuple[str, float]], times: int, rounds: int
) -> Iterator[Row]:
    """`work/1` of a program, against FLOPER's translation of it and against it without degrees."""
    rules = text_of(f"{name}.fpl") + "".join(f"{atom} with {degree}.\n" for atom, degree in facts)
    crisp_facts = "".join(f"{atom}.\n" for atom, _ in facts)
    plain = Program(rules, plain=True, failure_steps=False).to_prolog()
    tuned = loaded(Program(rules).to_prolog(), text_of("driver.pl"), optimise=False)
    floper = loaded(plain, text_of("driver.pl"), optimise=False)
    crisp = loaded(text_of(f"{name}.pl") + crisp_facts, text_of("driver.pl"), optimise=True)

    ours, theirs, ungraded = (
        engine.call(each.name, "solutions") for each in (tuned, floper, crisp)
    )
    assert [(a, rounded(d)) for a, d in ours] == [(a, rounded(d)) for a, d in theirs]
    assert ours and [answer for answer, _ in ours] == [answer for answer, _ in ungraded]

    def runner(module: engine.Module) -> Work:
        return lambda: engine.call(module.name, "exhausted", times)

    peers = {"FLOPER's translation": runner(floper), "crisp Prolog": runner(crisp)}
    return compare(work, runner(tuned), peers, rounds)


def shop_facts(chance: random.Random) -> list[tuple[str, float]]:
    atoms = [
        f"likes(u{user}, g{genre})" for user in range(200) for genre in chance.sample(range(20), 4)
    ]
    atoms += [
        f"genre(i{item}, g{genre})" for item in range(300) for genre in chance.sample(range(20), 2)
    ]
    atoms += [
        f"{quality}(i{item})" for quality in ("rated", "cheap", "recent") for item in range(300)
    ]
    return [(atom, chance.randint(50, 100) / 100) for atom in atoms]


def road_facts(chance: random.Random, edges: int) -> list[tuple[str, str, float]]:
    towns = [f"n{number}" for number in range(edges // 5)]
    return [
        (town, chance.choice(towns), chance.randint(500, 999) / 1000)
        for town in towns
        for _ in range(5)
    ]


def best_routes(roads: list[tuple[str, str, float]], rounds: int) -> Iterator[Row]:
    """Both sides end with the ranked answers in Python."""
    program = Program(text_of("routes.fpl"), facts={"road": roads})
    by_hand = loaded(text_of("routes.pl") + crisp_roads(roads), optimise=True)

    def ours() -> list[tuple[str, float]]:
        return [
            (each.bindings["Y"], each.degree) for each in program.query("route(n0, Y)", best=True)
        ]

    def theirs() -> list[tuple[str, float]]:
        return [(town, degree) for town, degree in engine.call(by_hand.name, "ranked", "n0")]

    assert {(t, rounded(d)) for t, d in ours()} == {(t, rounded(d)) for t, d in theirs()}
    return compare(
        f"--best routes, {len(roads):,} edges", ours, {"hand-written tabling": theirs}, rounds
    )


def crisp_roads(roads: list[tuple[str, str, float]]) -> str:
    return "".join(f"road({start}, {end}, {degree}).\n" for start, end, degree in roads)


def loading(roads: list[tuple[str, str, float]], rounds: int) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        prolog, rules, table = (Path(folder, f"roads.{suffix}") for suffix in ("pl", "fpl", "csv"))
        prolog.write_text(crisp_roads(roads))
        rules.write_text("".join(f"road({a}, {b}) with {degree}.\n" for a, b, degree in roads))
        table.write_text("from,to,degree\n" + "".join(f"{a},{b},{d}\n" for a, b, d in roads))
        loaders: dict[str, Callable[[], Program]] = {
            "rules": lambda: Program.from_file(rules),
            "CSV": lambda: Program(facts={"road": table}),
        }

        def consult() -> None:
            loaded(prolog.read_text(), optimise=False)

        for kind, load in loaders.items():
            found = [(*each.bindings.values(), each.degree) for each in load().query("road(X, Y)")]
            assert found == roads
            work = f"Loading {len(roads):,} facts as {kind}"
            yield from compare(work, load, {"consult": consult}, rounds)


def comparisons(rounds: int = 5, edges: int = 100_000) -> Iterator[Row]:
    chance = random.Random(1)
    yield from derivations("Weighted naive reverse of 30", "reverse", [], edges // 20, rounds)
    yield from derivations(
        "Joins and aggregators", "shop", shop_facts(chance), edges // 10_000 + 1, rounds
    )
    roads = road_facts(chance, edges)
    yield from best_routes(roads, rounds)
    yield from loading(roads, min(rounds, 3))


def print_comparisons(rounds: int) -> None:
    print_table(("Work", "Peer", "fuzzylp, s", "Peer, s", "× peer"), comparisons(rounds))
