"""The one module that touches janus.

Every goal is `module:predicate(Arguments..., Result)` and runs in a Prolog engine of its own,
under the limits current when it starts and resumes. Engines belong to no thread, have private
tables, and can be advanced in any order, which janus's own queries cannot.

Arguments cross as data: a `str` is an atom, a list a list, a tuple `-(...)`. A `Struct`, `String`
or `Var` argument, or one wrapped by `as_term`, arrives as the term that it stands for. A result
is made of atoms, strings, numbers and lists; `bridge:encoded/2` turns any other term into these.
"""

import itertools
import os
import sys
import threading
import weakref
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.util import module_from_spec
from typing import Any, Self

from fuzzylp.bridge import swipl
from fuzzylp.bridge.bundle import find_bundle, mark_compiled_as_current
from fuzzylp.errors import EvaluationError, MemoryLimitError, StackOverflowError
from fuzzylp.limits import (
    SYSTEM_MEMORY_RAN_OUT,
    Limits,
    current_limits,
    format_size,
    system_can_give,
)
from fuzzylp.support.resources import resource
from fuzzylp.terms import String, Struct, Term, Var, decode, encode

# Bounds an endless recursion when the user has set no memory limit.
DEFAULT_STACK_LIMIT = 2**30
_UNLIMITED_STACK = 2**40

_start_lock = threading.RLock()
_janus: Any = None
_loaded: set[str] = set()
_serial = itertools.count(1)
_limits_of: dict[int, Limits] = {}
_callbacks: dict[int, Callable[..., Any]] = {}
# Finalisers may run anywhere, even inside Prolog, so they only leave a note for the next call.
_dropped_engines: deque[int] = deque()
_dropped_modules: deque[str] = deque()


class PrologError(EvaluationError):
    """An exception that a goal did not catch. `ball` is its term, less the context."""

    ball: Term = "unknown"
    # The clauses that were running; see bridge/frames.pl.
    frames: Sequence[Sequence[Any]] = ()


@dataclass(frozen=True)
class LoadMessage:
    """A warning or an error that SWI-Prolog gave while it loaded a text."""

    kind: str
    text: str
    line: int | None
    column: int | None


@dataclass(frozen=True)
class _TermArgument:
    term: Term


def as_term(term: Term) -> object:
    """Mark an argument, such as a list that holds a `Struct`, as a term."""
    return _TermArgument(term)


def start() -> None:
    """Start SWI-Prolog, once. Never fork afterwards."""
    global _janus
    with _start_lock:
        if _janus is None:
            bridge = str(resource("fuzzylp.prolog", "bridge/bridge.pl"))
            # A process has room for one SWI-Prolog, so one that runs already is shared.
            if not swipl.is_running():
                _import_janus(bridge)
            import janus_swi

            janus_swi.query_once("use_module(File)", {"File": swipl.as_prolog_path(bridge)})
            _janus = janus_swi


def _import_janus(bridge: str) -> None:
    spec = swipl.find_janus()
    installation = swipl.find_installation(spec)
    if bundle := find_bundle():
        mark_compiled_as_current(bundle)
    janus = module_from_spec(spec)
    assert spec.loader and spec.origin
    # janus hands this path to SWI-Prolog.
    janus.__file__ = swipl.as_prolog_path(spec.origin)
    with _environment(swipl.start_variables(installation, spec.origin, bridge)):
        # janus's C code imports it by this name, and so does any later `import janus_swi`.
        sys.modules[spec.name] = janus
        try:
            spec.loader.exec_module(janus)
        except (ImportError, RuntimeError) as error:
            del sys.modules[spec.name]
            raise swipl.unavailable(f"janus cannot start SWI-Prolog: {error}") from None


@contextmanager
def _environment(variables: dict[str, str]) -> Iterator[None]:
    """Set them only for a while: another swipl that this process starts must find its own home."""
    before = {name: os.environ[name] for name in variables if name in os.environ}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name in variables:
            os.environ.pop(name, None)
        os.environ.update(before)


def use(name: str) -> None:
    """Load a file of `prolog/`, once: `xml/tree` is `fuzzylp(xml/tree)`, the module `xml_tree`."""
    with _start_lock:
        if name not in _loaded:
            _bridge("use_runtime", name)
            _loaded.add(name)


def call(module: str, predicate: str, *arguments: object) -> Any:
    """The result of the first solution, or None if there is none."""
    with Solutions(module, predicate, *arguments) as solutions:
        return next(solutions, None)


class _Engine:
    def __init__(self) -> None:
        _free_dropped()
        self._number = next(_serial)
        self._lock = threading.RLock()
        self._drop = weakref.finalize(self, _dropped_engines.append, self._number)

    def close(self) -> None:
        """Free the engine's stacks and tables now."""
        with self._lock:
            if self._drop.detach():
                _bridge("close_engine", self._number)

    def _ask(self, limits: Limits, operation: str, *arguments: object) -> list[Any]:
        """A list of the one result, or an empty list after a failure."""
        with self._lock:
            _limits_of[self._number] = limits
            try:
                return _outcome(_bridge(operation, self._number, *arguments), limits)
            finally:
                del _limits_of[self._number]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Solutions(_Engine):
    """The results of a goal, each computed when it is asked for.

    `keep` is whatever must outlive the goal, such as the `Module` that it runs in.
    """

    def __init__(self, module: str, predicate: str, *arguments: object, keep: object = None):
        super().__init__()
        self._keep = keep
        self._limits = current_limits()
        stack_limit = self._limits.max_memory or DEFAULT_STACK_LIMIT
        _bridge("open_solutions", self._number, stack_limit, _goal(module, predicate, arguments))

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Any:
        with self._lock:
            results = []
            try:
                if self._drop.alive:
                    results = self._ask(self._limits.within(current_limits()), "next_solution")
            finally:
                if not results:
                    self.close()
        if not results:
            raise StopIteration
        return results[0]


class LastingEngine(_Engine):
    """An engine whose global variables last from call to call.

    A large term, such as a document, stays on its stacks and is never copied again.
    """

    def __init__(self) -> None:
        super().__init__()
        _bridge("open_lasting_engine", self._number)

    def call(self, module: str, predicate: str, *arguments: object) -> Any:
        """The result of the first solution, or None if there is none."""
        limits = current_limits()
        stack_limit = limits.max_memory or _UNLIMITED_STACK
        results = self._ask(limits, "work", stack_limit, _goal(module, predicate, arguments))
        return results[0] if results else None


class Module:
    """A Prolog module of its own, destroyed when this object is dropped."""

    def __init__(self) -> None:
        _free_dropped()
        self.name = f"fuzzylp_{next(_serial)}"
        _bridge("create_module", self.name)
        weakref.finalize(self, _dropped_modules.append, self.name)

    def load(
        self, text: str, *, optimise: bool = True, keeps_frames: bool = False
    ) -> list[LoadMessage]:
        """Consult a text into the module, and return what SWI-Prolog had to say.

        With `keeps_frames` a clause makes no last call, so that an error in it can always name it.
        """
        flags = str(optimise).lower(), str(keeps_frames).lower()
        source = f"{self.name}_{next(_serial)}"
        messages = call("bridge", "load_text", self.name, source, *flags, String(text))
        return [
            LoadMessage(kind, text, line or None, column or None)
            for kind, text, line, column in messages
        ]


class Callback:
    """A Python function that Prolog calls as `bridge:callback(Number, Arguments, Result)`.

    It can be called while this object lives. What it raises passes through Prolog unchanged.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self.number = next(_serial)
        _callbacks[self.number] = function
        weakref.finalize(self, _callbacks.pop, self.number)


def run_callback(number: int, arguments: list[Any]) -> Any:
    return _callbacks[number](*arguments)


def pulse(engine_number: int) -> None:
    """Called by a busy engine. Running any Python also lets a pending Ctrl-C be raised."""
    _limits_of[engine_number].check()


def _goal(module: str, predicate: str, arguments: tuple[object, ...]) -> list[Any]:
    return [module, predicate, list(map(_argument, arguments))]


def _argument(argument: object) -> tuple[str, Any]:
    if isinstance(argument, _TermArgument):
        return "term", encode(argument.term)
    if isinstance(argument, Struct | String | Var):
        return "term", encode(argument)
    return "data", argument


def _bridge(operation: str, *arguments: object) -> Any:
    if _janus is None:
        start()
    _janus.attach_engine()
    try:
        return _janus.apply_once("bridge", operation, *arguments)
    except _janus.PrologError as error:
        if "resource_error(" in repr(error) and not system_can_give(DEFAULT_STACK_LIMIT):
            raise MemoryLimitError(SYSTEM_MEMORY_RAN_OUT) from None
        raise PrologError(str(error)) from None
    finally:
        _janus.detach_engine()


def _outcome(reply: list[Any], limits: Limits) -> list[Any]:
    match reply:
        case ["result", result]:
            return [result]
        case ["raised", BaseException() as error]:
            raise error
        case ["raised", "interrupt"]:
            raise KeyboardInterrupt
        case ["raised", description]:
            raise PrologError(f"a call into Python failed: {description}")
        # Prolog reports an overflow too when the system will not let its stacks grow.
        case ["overflow", kilobytes] if not system_can_give(kilobytes * 1024):
            raise StackOverflowError(SYSTEM_MEMORY_RAN_OUT)
        case ["overflow", _] if limits.max_memory:
            raise StackOverflowError(limits.memory_error().message)
        case ["overflow", _]:
            size = format_size(DEFAULT_STACK_LIMIT)
            raise StackOverflowError(f"stopped at the stack limit of {size} (--max-memory sets it)")
        case ["exhausted", "memory" | "no_memory"]:
            raise MemoryLimitError(SYSTEM_MEMORY_RAN_OUT)
        case ["exhausted", what]:
            raise MemoryLimitError(f"ran out of {what.replace('_', ' ')} (see --max-memory)")
        case ["error", text, ball, frames]:
            failure = PrologError(text)
            failure.ball, failure.frames = decode(ball), frames
            raise failure
    return []


def _free_dropped() -> None:
    # The modules are listed first: an engine that still runs in one was dropped before it.
    modules = _drain(_dropped_modules)
    with _start_lock:
        for number in _drain(_dropped_engines):
            _bridge("close_engine", number)
        for name in modules:
            _bridge("destroy_module", name)


def _drain(queue: deque[Any]) -> list[Any]:
    with _start_lock:
        return [queue.popleft() for _ in range(len(queue))]
