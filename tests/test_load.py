"""fuzzylp as a library in a long-lived, busy process."""

import gc
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import pytest

from benchmarks.documents import write_books
from fuzzylp import Program
from fuzzylp.bridge import engine
from fuzzylp.errors import StackOverflowError, TimeLimitError
from xpath_frontend import Document

COUNTING = "count(0).  count(N) <prod count(M) &prod N is M + 1 with 0.99."
ENDLESS = "spin <- spin.  grow <- @aver(grow, 1).  fine with 0.5."

CHURN = """
from fuzzylp import Program
from fuzzylp.limits import resident_memory
from xpath_frontend import Document

for n in range(1, 10_001):
    program = Program(f"p{n}(X) <prod q(X) with 0.5.  q(a{n}).  q(b).")
    assert next(program.query(f"p{n}(X)", best=n % 10 == 0)).degree == 0.5
    record = f"<e{n} a='v{n}'>text {n}</e{n}>"
    document = Document.from_string(f"<r>{record * 5}</r>")
    assert len(document.xpath(f"[DOWN=0.5]//e{n}[@a = 'v{n}'][. != '']")) == 5
    if n % 1000 == 0:
        print(resident_memory())
"""


def test_eight_threads_get_the_serial_answers(root, tmp_path):
    books = write_books(tmp_path / "books.xml", 300)

    def ask(program, document, n):
        own = Program(f"p({n}) with 0.5.")
        queries = [f"[DEEP=0.9]//book[@year > {1990 + n} avg @price < 20]/title", "//author[1]/.."]
        return (
            [str(answer) for answer in program.query("route(ashford, T)", best=True)],
            [str(answer) for answer in own.query("p(X)")],
            [(hit.rsv, hit.path) for hit in document.xpath(queries[n % 2], top=n + 1)],
            [(hit.rsv, hit.path) for hit in document.search(f"number {n}", top=3)],
        )

    def loaded():
        routes = Program.from_file(root / "examples" / "routes.fpl", lattice="cost")
        return routes, Document.from_file(books)

    alone, shared = loaded(), loaded()
    serial = [ask(*alone, n) for n in range(48)]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda n: ask(*shared, n), range(48))) == serial
    assert all(all(answers) for answers in serial[:20])


def test_prolog_can_be_started_by_a_thread_that_then_ends():
    script = """
import threading
from fuzzylp import Program
for _ in range(3):
    thread = threading.Thread(target=lambda: print(*Program("p with 0.5.").query("p")))
    thread.start()
    thread.join()
print(*Program("p with 0.5.").query("p"))
"""
    finished = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (finished.returncode, finished.stdout, finished.stderr) == (0, "0.5\n" * 4, "")


def test_lazy_results_can_be_advanced_in_turn_or_dropped_half_way():
    program = Program(COUNTING)
    first, second = program.query("count(N)"), program.query("count(N)")
    taken = [next(answers).bindings["N"] for answers in (first, first, second, first, second)]
    assert taken == [0, 1, 0, 2, 1]
    del first, program
    gc.collect()
    assert [answer.degree for answer in Program("p.").query("p")] == [1]
    assert [answer.bindings["N"] for answer in islice(second, 2)] == [2, 3]


def test_the_next_query_works_after_a_timeout_or_an_overflow(monkeypatch):
    program = Program(ENDLESS)
    with pytest.raises(TimeLimitError):
        next(program.query("spin", timeout=0.1))
    assert next(program.query("fine")).degree == 0.5
    monkeypatch.setattr(engine, "DEFAULT_STACK_LIMIT", 2**24)
    with pytest.raises(StackOverflowError):
        next(program.query("grow"))
    assert next(program.query("fine")).degree == 0.5


@pytest.mark.timeout(1200)
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells the memory now in use")
def test_memory_levels_off_over_ten_thousand_programs_and_documents():
    finished = subprocess.run([sys.executable, "-c", CHURN], capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr
    megabytes = [int(line) / 2**20 for line in finished.stdout.split()]
    assert max(megabytes[5:]) - max(megabytes[:5]) < 5, megabytes
