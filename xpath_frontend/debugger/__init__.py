"""Why a query has no answers: the nearest queries that do have some.

`outline` reduces the document to its distinct paths. `plan` lays the query out step by step,
`variants` says how each step can be edited there, and `cheapest` lists the edited queries in order.
The outline ignores values, so `suggestions` has the engine count each one's real answers.
"""

from xpath_frontend.debugger.suggestions import suggest

__all__ = ["suggest"]
