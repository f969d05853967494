"""`learn`: planted weights against `run --best`, and a classifier against logistic regression."""

import csv
import json
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import mean

from benchmarks.rules import PROGRAMS
from benchmarks.timing import FUZZYLP, best_times, children_time, print_table, run_process
from fuzzylp import Program
from fuzzylp.learning import learn

CLASSIFIER = PROGRAMS / "tumours.fpl"
_MEASURES = "worst area", "worst smoothness", "worst texture", "worst concave points"

Rows = list[tuple[object, ...]]


@dataclass(frozen=True)
class Planted:
    """`rules` have the unknowns #w0, #w1 and so on. An example is a call of `answer`."""

    name: str
    rules: str
    rows: Rows
    examples: Rows


def evidence(weights: int, examples: int, chance: random.Random) -> Planted:
    signs = " |prod ".join(f"sign(X, {n}) &prod #w{n}" for n in range(weights))
    rules = f"answer(X) <- {signs}.\nsign(X, N) <- row(X, N).\n"
    return Planted("Evidence that adds up", rules, *_signs(weights, examples, chance))


def rivals(weights: int, examples: int, chance: random.Random) -> Planted:
    rules = "".join(f"answer(X) <prod row(X, {n}) with #w{n}.\n" for n in range(weights))
    return Planted("The best of rival rules", rules, *_signs(weights, examples, chance))


def routes(weights: int, examples: int, chance: random.Random) -> Planted:
    """Each kind of road has a weight. The roads have cycles."""
    towns = max(10, examples // 20)
    rules = (
        "answer(X, Y) <- road(X, Y).\nanswer(X, Z) <- answer(X, Y) &prod road(Y, Z).\n"
        "road(X, Y) <- row(X, Y, Kind) &prod kind(Kind).\n"
    ) + "".join(f"kind({n}) with #w{n}.\n" for n in range(weights))
    ends = [(x, (x + step) % towns) for x in range(towns) for step in (1, 7, 31)]
    rows: Rows = [(*pair, n % weights, 1.0) for n, pair in enumerate(ends)]
    pairs: Rows = [(x, y) for x in range(towns) for y in range(towns)]
    return Planted("Best routes, by recursion", rules, rows, chance.sample(pairs, examples))


def _signs(weights: int, examples: int, chance: random.Random) -> tuple[Rows, Rows]:
    rows: Rows = [
        (x, n, chance.randint(5, 100) / 100)
        for x in range(examples)
        for n in chance.sample(range(weights), 4)
    ]
    return rows, [(x,) for x in range(examples)]


def _write(path: Path, rows: Rows) -> Path:
    with path.open("w", newline="") as out:
        csv.writer(out).writerows([[*"ABC"[: len(rows[0]) - 1], "degree"], *rows])
    return path


def recovery(
    make: Callable[[int, int, random.Random], Planted],
    scratch: Path,
    rounds: int,
    weights: int = 50,
    examples: int = 2000,
) -> tuple[str, float, float, float, float]:
    """Whole processes. `run` answers all the goals in one query, which shares its tables."""
    chance = random.Random(1)
    planted = {f"#w{n}": chance.randint(300, 950) / 1000 for n in range(weights)}
    task = make(weights, examples, chance)
    text = task.rules
    for name in sorted(planted, key=len, reverse=True):
        text = text.replace(name, str(planted[name]))
    (known := scratch / "known.fpl").write_text(text)
    (unknown := scratch / "unknown.fpl").write_text(task.rules)
    facts = f"--facts=row={_write(scratch / 'rows.csv', task.rows)}"
    asked = _write(scratch / "asked.csv", [(*each, 1) for each in task.examples])
    names = ", ".join("AB"[: len(task.examples[0])])
    goal = f"--goal=asked({names}) & answer({names})"
    run = [FUZZYLP, "run", str(known), facts, f"--facts=asked={asked}", goal, "--best"]
    run_process([*run, "--format=csv"], answers := scratch / "answers.csv")
    fit = [FUZZYLP, "learn", str(unknown), f"answer={answers}", facts, "--format=jsonl"]
    run_process(fit, report := scratch / "report.json")
    learnt = json.loads(report.read_text())
    assert len(learnt["tests"]) == examples
    miss = max(abs(float(learnt["choices"][name]) - planted[name]) for name in planted)
    work = {"run": partial(run_process, run), "learn": partial(run_process, fit)}
    clock, processor = best_times(work, rounds), best_times(work, rounds, children_time)
    ratios = clock["learn"] / clock["run"], processor["learn"] / processor["run"]
    return task.name, miss, clock["learn"], *ratios


def accuracies(splits: int) -> Iterator[tuple[float, float]]:
    """Ours and logistic regression's, on the quarter that `learn` holds out under each seed."""
    from sklearn.datasets import load_breast_cancer
    from sklearn.linear_model import LogisticRegression
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler

    data = load_breast_cancer()
    is_malignant = data.target == 0
    columns = [list(data.feature_names).index(name) for name in _MEASURES]
    facts = {"tumour": [(n, *row) for n, row in enumerate(data.data[:, columns].tolist())]}
    examples = {"malignant": [(n, float(each)) for n, each in enumerate(is_malignant)]}
    for seed in range(splits):
        tuning = learn(CLASSIFIER, examples, facts=facts, hold_out=0.25, seed=seed)
        held = [n for n, each in enumerate(tuning.results) if each.is_held_out]
        rest = [n for n, each in enumerate(tuning.results) if not each.is_held_out]
        found = Program(tuning.program, facts=facts).query("malignant(T)", best=True, threshold=0.5)
        called = {answer.bindings["T"] for answer in found}
        peer = make_pipeline(StandardScaler(), LogisticRegression())
        peer.fit(data.data[rest], is_malignant[rest])
        ours = mean(float((n in called) == is_malignant[n]) for n in held)
        yield 100 * ours, 100 * peer.score(data.data[held], is_malignant[held])


def print_comparisons(scratch: Path, rounds: int) -> None:
    header = "Program", "Worst miss", "learn, s", "× run --best", "× in processor time"
    print_table(header, (recovery(make, scratch, rounds) for make in (evidence, rivals, routes)))
    ours, theirs = zip(*accuracies(10), strict=True)
    gaps = [peer - own for own, peer in zip(ours, theirs, strict=True)]
    header = "Rules, %", "Logistic regression, %", "Mean gap", "Widest gap", "Splits"
    print_table(header, [(mean(ours), mean(theirs), mean(gaps), max(gaps), len(gaps))])
