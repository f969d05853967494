"""Every parser that we have, each with a few sound inputs to mutate."""

import tempfile
from functools import cache
from pathlib import Path

from fuzzylp import FuzzyLPError, Program
from fuzzylp.compiler.checks import check_program
from fuzzylp.compiler.definitions import Compilation
from fuzzylp.compiler.output import standalone
from fuzzylp.lattice import load_lattice
from fuzzylp.limits import deep_recursion, limited
from fuzzylp.support.files import decode_text
from fuzzylp.syntax.parser import parse_goal, parse_program
from fuzzylp.syntax.tree import Source
from fuzzylp.tuning.expectations import parse_expectations
from xpath_frontend import Document
from xpath_frontend.blind.weights import parse_weights
from xpath_frontend.values.labels import parse_labels

EXAMPLES = Path(__file__).parent.parent.parent / "examples"
SMALL = b'<r xmlns:p="u"><a i="1">x<b>2</b></a><p:a><Val Poss="0.5">tri(1,2,3)</Val></p:a></r>'


@cache
def document():
    return Document.from_string(SMALL)


def text(data):
    return decode_text(data, "fuzz")


def written(answers):
    return [(answer.record(), answer.xml()) for answer in answers]


def rules(data):
    """Compiled and never loaded: an escape in a random text could do anything."""
    with deep_recursion():
        script = parse_program(Source("fuzz", text(data)))
        standalone(Compilation(check_program(script, load_lattice("unit"))))


def facts(data):
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "facts.csv")).write_bytes(data)
        Program("", facts={"p": file})


def examples(pattern):
    return [
        file.read_bytes()[-700:].partition(b"\n\n")[2] for file in sorted(EXAMPLES.glob(pattern))
    ]


TARGETS = {
    "rules": (
        rules,
        [*examples("*.fpl"), b"p(X) <prod {X = 'a'} @aver(q([X|_]), 0.5) with 1e-1. q(_)."],
    ),
    "goal": (lambda data: parse_goal(text(data)), [b'p(X, "s") |luka (q on D & \\+ 0.5)']),
    "similarity": (
        lambda data: Program("p.", similarity=text(data)),
        [b"a ~ b = 0.5.\np/1 ~ q/1 = 0.6.\n~tnorm = godel."],
    ),
    "expectations": (
        lambda data: parse_expectations(Source("fuzz", text(data)), load_lattice("unit")),
        [b"0.7 -> p(a) | q.\n1 -> r."],
    ),
    "csv": (facts, [b'Title\n\nname;degree\n"a;b";0,5\n', b"x,y\n1,2\n"]),
    "xpath": (
        lambda data: written(document().xpath(text(data), explain=len(data) % 2 == 0)),
        [
            b"[FILTER=0.1][DEEP=0.5;DOWN=0.9]//a[@i > 0 avg{1,2} not(b = '2')][last()]/text()",
            b"count(//p:* | id('x')/..) div -sum(//b) mod 2 = substring(., 1.5)",
            b"//*[similar(., 'x') or- close(b, 1, 2) and+ . <= #tri(1,2,3)#]/following::node()",
            b"//*:a[about(., 'x') avg low(b) or high(@i) and degree(b) or . > '2024-01-02']",
            b"tokenize(replace(upper-case(.), '(X)[a-z-[b]]?', '$1 ', 'i'), ' ')[matches(., '.')]",
            b"[DEBUG=0.5]/r/c[d]/@j",
        ],
    ),
    "xquery": (
        lambda data: written(document().xquery(text(data), read_files=False)),
        [
            b"for $x in /r/*, $y in doc('d')//b let $z := $x/@i where $x = #fs(left,1,3)# "
            b"priority 0.5 or $z < $y threshold 0.1 order by $x descending "
            b'return <e k="{$z}">t&amp;{for $w in $x/b return ($w, 1)}</e>',
            b"declare function f($n as xs:integer) {if ($n) then element e {f($n - 1)} else ()};"
            b"for $x at $i in f(2)//e group by $k := $i mod 2 return (max(1 to $k) || $x/name())",
        ],
    ),
    "keywords": (lambda data: written(document().search(text(data))), [b'x "2 tri" b']),
    "pattern": (lambda data: written(document().match(text(data))), [b"<r><a i='1'>x<b/></a></r>"]),
    "labels": (lambda data: parse_labels(text(data), "fuzz"), [b'young = "fs(left, 20, 25)"']),
    "weights": (lambda data: parse_weights(text(data), "fuzz"), [b"maker = 0.5\n'a b' = 1"]),
    "xml": (
        lambda data: written(Document.from_string(data).xpath("//node() | //@*")),
        [
            SMALL,
            b'<?xml version="1.0" encoding="latin1"?><!DOCTYPE a SYSTEM "a.dtd" '
            b'[<!ENTITY e "<b/>&#65;">]><a>&e;<![CDATA[x]]><!--c--><?p d?></a>',
        ],
    ),
    "recover": (
        lambda data: written(Document.from_string(data, recover=True).xpath("//node() | //@*")),
        [b"<?xml version='1.0'?>x<r a=1 p:b='<'><a>R&D &nbsp;&#27; 1 < 2</b><!-- -- --><![CDATA[x"],
    ),
    "html": (
        lambda data: written(Document.from_string(data, html=True).xpath("//node() | //@*")),
        [b"<meta charset=utf-8><p a=1 {b}:c>x&nbsp;<br><!-- - -->"],
    ),
}


def try_input(name, data):
    """Raises whatever the parser raises that is not one of our errors, or cannot be shown."""
    with limited(timeout=5):
        try:
            TARGETS[name][0](data)
        except FuzzyLPError as error:
            assert str(error)
