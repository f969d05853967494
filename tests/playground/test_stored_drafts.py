"""A draft that an earlier release left in the browser opens whole."""

import json

import pytest
from playwright.sync_api import expect

# As release 4ad5340 stored them, under `fuzzylp.rules` and `fuzzylp.xml`.
DRAFTS = {
    "rules": {
        "program": "mine(a) with 0.125.",
        "lattice": "member(X) :- number(X). bot(0). top(1). leq(X, Y) :- X =< Y.\n"
        "and_prod(X, Y, Z) :- Z is X * Y.",
        "similarity": "a ~ b = 0.5.",
        "xml": "<a/>",
        "goal": "mine(b)",
        "best": True,
        "threshold": "0.01",
        "steps": "small",
        "depth": 7,
        "plain": True,
    },
    "xml": {
        "document": '<r><a n="22"/></r>',
        "rules": "half(_) with 0.5.",
        "labels": 'young = "fs(left, 20, 24)"',
        "weights": "a = 0.5",
        "query": "//a[half(@n) and @n = #ling(young)#]",
        "language": "xpath",
        "poss": True,
        "aggregate": "prod",
        "matching": "lexical",
    },
}


@pytest.mark.parametrize(("half", "degree"), [("rules", "0.0625"), ("xml", "0.25")])
def test_a_draft_of_4ad5340_fills_every_field_and_runs(page, server, half, degree):
    draft = DRAFTS[half]
    page.add_init_script(f"localStorage['fuzzylp.{half}'] = {json.dumps(json.dumps(draft))}")
    page.goto(f"{server.url}#{half}")
    section = page.locator(f"section[data-half={half}]")
    expect(section.locator(".figure").first).to_have_text(degree)
    for name, value in draft.items():
        control = section.locator(f"[name={name}]:not([type=radio]), [name={name}]:checked")
        if isinstance(value, bool):
            expect(control).to_be_checked()
        else:
            expect(control).to_have_value(str(value))
