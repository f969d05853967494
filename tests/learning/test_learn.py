import subprocess
import sys
import time

import pytest

from benchmarks import learning as benchmark
from fuzzylp import Lattice, Program
from fuzzylp.errors import EvaluationError, InputError, TimeLimitError
from fuzzylp.lattice.definition import shipped_text
from fuzzylp.learning import learn
from fuzzylp.tuning import StoppedEarly, tune


def learnt(text, tests, **options):
    """A result, whose degrees must be those that the engine gives for its program."""
    tuning = learn(text, tests, **options)
    loading = {name: options[name] for name in options.keys() & {"lattice", "facts", "similarity"}}
    program = Program(tuning.program, **loading)
    for result in tuning.results:
        best = next(program.query(result.goal, best=True), None)
        assert result.degree == pytest.approx(best.degree if best else 0, abs=1e-12)
    assert not tuning.warnings
    return tuning


def tests_from(text, goals):
    program = Program(text)
    degrees = (max((a.degree for a in program.query(g, best=True)), default=0.0) for g in goals)
    return "".join(
        f"{degree:.9f} -> {goal}.\n" for degree, goal in zip(degrees, goals, strict=True)
    )


tests_from.__test__ = False


def test_a_weight_between_the_lattices_members():
    text = "p(X) <prod q(X) with #w. % kept\nq(a) <- 0.5. q(b)."
    tuning = learnt(text, "0.185 -> p(a).\n0.37 -> p(b).")
    assert (tuning.choices, tuning.error) == ({"#w": "0.37"}, 0)
    assert tuning.program == text.replace("#w", "0.37")


def test_a_fixpoint_that_is_only_approached():
    tuning = learnt("p <- @aver(p &prod #w, 0.6).", "0.4 -> p.")
    assert tuning.choices == {"#w": "0.5"}


def test_connectives_and_corners_are_recovered():
    text = "p(X, Y) <- #@h(membership(X, tri(#a, #b, 9))) #|o membership(Y, fs(left, #c, #d))."
    wanted = {
        "#@h": "@very",
        "#a": "-1.5",
        "#b": "4.2",
        "#|o": "|prod",
        "#c": "110.0",
        "#d": "330.0",
    }
    known = text
    for name, value in wanted.items():
        known = known.replace(name, value)
    goals = [f"p({x}, {y})" for x in range(-3, 10) for y in range(50, 400, 50)]
    assert learnt(text, tests_from(known, goals)).choices == wanted


def test_shared_corners_stay_in_order_where_the_tests_pull_them_apart():
    text = "p(X) <- membership(X, fs(right, #a, #b)). q(X) <- membership(X, tri(#b, #c, 6))."
    tests = "".join(f"{1 - n / 10} -> p({n}). {n / 10} -> q({n}).\n" for n in range(11))
    a, b, c = map(float, learnt(text, tests).choices.values())
    assert a <= b <= c <= 6


def test_connectives_alone(recwarn):
    assert learnt("p <- 0.5 #&c 0.8.", "0.4 -> p.").choices == {"#&c": "&prod"}
    assert not recwarn


def test_the_corners_of_a_set_that_no_test_reaches_are_still_in_order():
    text = "p with #w. q(X) <- membership(X, trap(5, #a, #b, 7))."
    tuning = learn(text, "0.5 -> p.")
    assert len(tuning.warnings) == 2 and list(Program(tuning.program).query("q(6)"))


def test_similarity_and_an_unknown_in_a_test():
    tuning = learn("p(a) with #w.", "0.3 -> p(a). 0.1 -> p(b) &prod #v.", similarity="a ~ b = 0.2.")
    assert (tuning.choices, tuning.error) == ({"#w": "0.3", "#v": "0.5"}, 0)


def own_lattice(clauses):
    return Lattice(shipped_text("unit") + clauses)


def test_a_users_own_connective():
    lattice = own_lattice(
        """and_own(X, Y, Z) :- least(X, Y, L), Z is L * sqrt(max(X, Y)).
        least(X, Y, Z) :- (X =< Y, Z = X ; X > Y, Z = Y)."""
    )
    assert learnt("p <- 0.81 &own #w.", "0.27 -> p.", lattice=lattice).choices == {"#w": "0.3"}


@pytest.mark.parametrize(
    "clauses, reason",
    [
        ("agr_own(X, Z) :- Z is round(X * 4) / 4.", "agr_own/2 uses round/1"),
        ("agr_own(X, 0.0) :- X < 0.5, !. agr_own(X, X).", "agr_own/2 is not one clause"),
    ],
)
def test_a_connective_with_no_gradient_is_refused_by_name_only_over_an_unknown(clauses, reason):
    with pytest.raises(InputError, match=f"1:6: .* through @own, .*{reason}.*tune"):
        learn("p <- @own(#w).", "0.5 -> p.", own_lattice(clauses))
    tuning = learnt("p <- @own(0.5) &prod #w.", "0.2 -> p.", lattice=own_lattice(clauses))
    assert tuning.choices == {"#w": "0.4"}


@pytest.mark.parametrize(
    "body, message",
    [
        ("q(_) on D & D > 0.5", "through on/2; `fuzzylp tune`"),
        ("\\+ q(_)", r"through \\\+/1"),
        ("findall(X, q(X), _)", "through findall/3"),
        ("aggregate_all(count, q(_), N) & N > 0", "through aggregate_all/3"),
        ("most(q(X), q(X))", "through most/2"),
        ("(q(_) -> 0.1 ; 0.2)", "through the condition of ->"),
        ("q(_) & !", "through a goal before a cut"),
        ("call(q, _)", "through call, or a goal in a variable"),
        ("G = q(a) & G", "through call, or a goal in a variable"),
        ("membership(1, interval(#a, 3))", "corners of tri, trap, fs and gauss"),
        ("membership(1, tri(#a, _, 3))", "a number or an unknown"),
        ("membership(1, tri(#a, f(#b), 3))", "a number or an unknown"),
        ("membership(1, tri(#a, b, 3))", "a number or an unknown"),
        ("q(#a)", "1:6: an unknown in here is neither a degree nor a corner"),
    ],
)
def test_what_has_no_gradient_is_refused(body, message):
    with pytest.raises(InputError, match=message):
        learn(f"p <- {body}.\nq(a) with #w.", "0.5 -> p.")


@pytest.mark.parametrize("lattice", ["bool", "cost", "interval", "proof", "real", "tv"])
def test_other_lattices_are_left_to_tune(lattice):
    with pytest.raises(InputError, match=f"{lattice}: learn needs .* `fuzzylp tune`"):
        learn("p with #w.", "top -> p.", lattice)


def test_tune_leaves_corners_to_learn():
    with pytest.raises(InputError, match="fuzzylp learn"):
        tune("p <- membership(1, tri(#a, 2, 3)).", "0.5 -> p.")


def test_other_faults():
    with pytest.raises(InputError, match="nothing to learn"):
        learn("p.", "0.5 -> p.")
    with pytest.raises(InputError, match="too few to hold out"):
        learn("p with #w.", "0.5 -> p.", hold_out=0.2)
    with pytest.raises(EvaluationError, match="2:1: expected a number, found a"):
        learn("q.\np(X) <- membership(X, tri(#a, 2, 3)).", "0.5 -> p(a).")
    with pytest.raises(InputError, match="sandbox"):
        learn("p with #w.", "0.5 -> p & {shell(true)}.", sandbox=True)
    [warning] = learn("p with #w. q with #v.", "0.5 -> p.").warnings
    assert "no test depends on #v" in warning.message


def test_held_out_tests_are_seeded_and_do_not_steer():
    rows = [(n, n / 20) for n in range(20)]
    first, again, other = (
        learn("p(_) with #w.", {"p": rows}, hold_out=0.25, seed=seed) for seed in (1, 1, 2)
    )
    assert first == again != other
    fitted = [each.expected for each in first.results if not each.is_held_out]
    held = [abs(each.expected - each.degree) for each in first.results if each.is_held_out]
    assert float(first.choices["#w"]) == pytest.approx(sum(fitted) / 15, abs=0.01)
    assert (len(held), first.held_out_error) == (5, pytest.approx(sum(held)))


@pytest.mark.parametrize("command", ["tune", "learn"])
def test_examples_from_csv(command, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "p.fpl").write_text("p(X) <prod q(X) with #w.")
    (tmp_path / "q.csv").write_text("x,degree\nA b,0.5\n")
    (tmp_path / "t.csv").write_text("note,x,score\nhi,A b,20%\n")
    given = command, "p.fpl", "--facts=q=q.csv", "--format=jsonl"
    [record] = cli(*given, "p=t.csv", "--columns=p=x,score:degree", "-o", "out.fpl").records
    assert record["tests"] == [{"goal": "p('A b')", "expected": 0.2, "degree": 0.2}]
    assert (tmp_path / "out.fpl").read_text() == "p(X) <prod q(X) with 0.4."
    assert "needs a column named degree" in cli(*given, "p=t.csv", "--columns=p=x").err
    assert "PRED=t.csv" in cli(*given, "t.csv").err
    assert "overwrite an input" in cli(*given, "p=t.csv", "-o", "t.csv").err


def test_the_shipped_classifier_is_what_learn_makes(root):
    tuning = learn(root / "examples/ripe.fpl", {"ripe": root / "examples/melons.csv"})
    shipped = Program.from_file(root / "examples/ripe_learnt.fpl")
    assert Program(tuning.program).script == shipped.script


def test_learn_stops_with_the_best_so_far():
    seen = []

    def dawdle(_share, squares):
        seen.append(squares)
        time.sleep(1.5 * (len(seen) == 2))

    with pytest.raises(StoppedEarly) as stop:
        learn("p(_) with #w.", "0.1 -> p(a). 0.9 -> p(b).", progress=dawdle, timeout=1.4)
    squares = sum((each.expected - each.degree) ** 2 for each in stop.value.best.results)
    assert isinstance(stop.value, TimeLimitError) and squares == pytest.approx(seen[1], abs=1e-5)


def test_tune_prints_the_best_so_far(tmp_path):
    weights = " &prod ".join(f"@aver(#w{n}, 1)" for n in range(12))
    (tmp_path / "p.fpl").write_text(f"p <- {weights}.")
    (tmp_path / "t").write_text("0.987654 -> p.")
    command = [sys.executable, "-m", "fuzzylp_app", "tune", "p.fpl", "t", "--timeout=2", "-o", "o"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 2 and "time limit of 2 s" in done.stderr and "so far" in done.stderr
    [answer] = Program.from_file(tmp_path / "o").query("p")
    assert answer.degree > 0.5**12 and f"  {answer.written_degree}  " in done.stdout


def test_only_learn_imports_the_optimiser():
    code = (
        "import sys; from fuzzylp_app.main import run; run(['--help']); import fuzzylp.tuning;"
        "assert not {'scipy', 'numpy', 'autograd'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)


@pytest.mark.parametrize("make", [benchmark.evidence, benchmark.rivals, benchmark.routes])
def test_planted_weights_are_recovered(make):
    chance = benchmark.random.Random(2)
    task, planted = make(8, 80, chance), {f"#w{n}": chance.randint(50, 95) / 100 for n in range(8)}
    known = task.rules
    for name, value in planted.items():
        known = known.replace(name, str(value))
    program = Program(known, facts={"row": task.rows})
    examples = [(*each, program.best_proof("answer", *each).degree) for each in task.examples]
    tuning = learn(task.rules, {"answer": examples}, facts={"row": task.rows})
    assert {name: float(value) for name, value in tuning.choices.items()} == pytest.approx(planted)


def test_the_classifier_is_near_logistic_regression():
    [(ours, theirs)] = benchmark.accuracies(1)
    assert ours > theirs - 3
