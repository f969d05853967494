"""The options by which commands load a program."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from fuzzylp_app.cli import options
from fuzzylp_app.support import status

if TYPE_CHECKING:
    from fuzzylp import Program
    from xpath_frontend import Document

_LOADING = ("similarity", "similarity_cut", "facts", "columns", "failure_steps", "sandbox")
_FILES = ("lattice", "labels", "similarity")

# What `load_program` takes, under the names of `Program`'s arguments.
program_options = options.together(
    click.option(
        "--lattice",
        default="unit",
        show_default=True,
        metavar="NAME|FILE",
        help="The truth degrees and their connectives; `fuzzylp lattice list` has the names.",
    ),
    click.option(
        "--sim", "similarity", metavar="FILE", help="Similarity equations, for weak unification."
    ),
    click.option(
        "--sim-cut",
        "similarity_cut",
        metavar="D",
        help="Unify only terms that are at least this similar.",
    ),
    click.option(
        "--facts",
        multiple=True,
        type=options.Assignment(),
        metavar="PRED=FILE.csv",
        help="Facts from a CSV file with a header; a column named degree is the weight.",
    ),
    click.option(
        "--columns",
        multiple=True,
        type=options.Assignment(),
        metavar="PRED=NAME[:TYPE],...",
        help="Read these columns of PRED's files, as text, number, integer or degree.",
    ),
    click.option(
        "--no-failure-steps",
        "failure_steps",
        flag_value=False,
        default=True,
        help="Let an atom with no derivation fail, instead of counting as bottom.",
    ),
    options.sandbox,
)


class XmlFile(NamedTuple):
    """The document of `--xml`, if there is a `name`, and how it is read."""

    name: str | None
    html: bool = False
    encoding: str | None = None
    recover: bool = False

    def document(self) -> Document | None:
        if self.name is None:
            return None
        from xpath_frontend import Document

        read = Document.from_file(
            self.name, html=self.html, encoding=self.encoding, recover=self.recover
        )
        for warning in read.warnings:
            status.warn(warning)
        return read


def xml(command: options.Command, *, may_follow: bool = False) -> options.Command:
    """Add the options of an `XmlFile`, passed together as `xml`. The file `may_follow` later."""

    @click.option("--xml", metavar="FILE", help="A document for rules to ask, with xpath/2.")
    @options.parsing
    @functools.wraps(command)
    def asking_command(**given: Any) -> Any:
        file = XmlFile(*map(given.pop, ("xml", *XmlFile._fields[1:])))
        if file.name is None and not may_follow:
            options.refuse(list(XmlFile._fields), "--xml")
        return command(xml=file, **given)

    return asking_command


def load_program(paths: tuple[str, ...], **arguments: Any) -> Program:
    """The program of some files, after telling the user of its warnings."""
    from fuzzylp import Program

    program = Program.from_file(*paths, **with_document(arguments))
    for warning in program.warnings:
        status.warn(warning)
    return program


def with_document(arguments: dict[str, Any]) -> dict[str, Any]:
    """The same, with the predicates of a document in place of the option `xml`."""
    others = {name: value for name, value in arguments.items() if name != "xml"}
    document = arguments.get("xml", XmlFile(None)).document()
    return others if document is None else others | {"functions": document.predicates(status.warn)}


query_options = options.together(
    options.threshold,
    click.option("--explain", is_flag=True, help="Show the factors of each answer's degree."),
    click.option(
        "--rules", type=click.Path(), metavar="FILE", help="Rules that conditions can call."
    ),
    program_options,
    options.dialect_options,
)


def query_arguments(
    paths: Iterable[str | None], given: dict[str, Any], reachable: Callable[[str], str] = str
) -> dict[str, Any]:
    """The arguments of `XPath` or `XQuery`, from the options of a query and of its rules."""
    from xpath_frontend.xpath.setting import RuleFiles

    given = given | {key: reachable(given[key]) for key in _FILES if given[key]}
    loading = {name: given.pop(name) for name in _LOADING}
    loading["facts"] = [(name, reachable(file)) for name, file in loading["facts"]]
    files = tuple(reachable(path) for path in paths if path)
    if not (files or loading["facts"]):
        options.refuse(["similarity", "similarity_cut", "columns", "failure_steps"], "rules")
    has_rules = files or loading["facts"] or loading["sandbox"]
    return given | {"rules": RuleFiles(files, loading) if has_rules else None}
