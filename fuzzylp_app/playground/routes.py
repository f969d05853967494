"""The page's files, its examples, and a route for each kind of request."""

import asyncio
import json
from collections.abc import Iterator
from functools import partial

from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp

from fuzzylp.errors import FuzzyLPError, InputError, LimitError
from fuzzylp.limits import format_size
from fuzzylp.support.files import read_text
from fuzzylp.support.resources import resource
from fuzzylp_app.playground.catalogue import catalogue
from fuzzylp_app.playground.dispatch import Dispatcher
from fuzzylp_app.playground.guard import LocalOnly
from fuzzylp_app.playground.manual import page_of
from fuzzylp_app.playground.protocol import (
    MAX_REQUEST_BYTES,
    REQUESTS,
    Json,
    failure,
    parse_request,
)

_JSON = "application/json"
_MEDIA_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
# Most abandoned requests end within this, which saves starting another worker.
_ABANDONED_SECONDS = 0.5


def application(dispatcher: Dispatcher) -> ASGIApp:
    """All that can be fetched is read now, so no URL ever becomes a path."""
    routes = [_fixed("/api/catalogue", Response(json.dumps(catalogue()), media_type=_JSON))]
    folder = resource(__package__, "static")
    for file in folder.rglob("*"):
        if media_type := _MEDIA_TYPES.get(file.suffix):
            url = f"/{file.relative_to(folder).as_posix()}".removesuffix("index.html")
            routes.append(_fixed(url, Response(file.read_bytes(), media_type=media_type)))
    routes += _manual()
    routes += [
        Route(f"/api/{job}", partial(_ask, dispatcher, job), methods=["POST"]) for job in REQUESTS
    ]
    return LocalOnly(Starlette(routes=routes))


def _manual() -> Iterator[Route]:
    """The docs, with the pictures and the examples that they link to."""
    for file in resource("fuzzylp_app.docs").glob("*.md"):
        yield _fixed(f"/docs/{file.name}", HTMLResponse(page_of(read_text(file))))
    for file in resource("fuzzylp_app.docs").glob("*.png"):
        yield _fixed(f"/docs/{file.name}", Response(file.read_bytes(), media_type="image/png"))
    for file in resource("fuzzylp_app.examples").glob("*.*"):
        yield _fixed(f"/examples/{file.name}", PlainTextResponse(file.read_bytes()))


def _fixed(url: str, response: Response) -> Route:
    return Route(url, response, methods=["GET"])


async def _ask(dispatcher: Dispatcher, job: str, request: Request) -> Response:
    """A mistake in the user's text is an ordinary reply, with `problems`."""
    # Another site's page cannot send this type without asking first.
    if request.headers.get("content-type", "").partition(";")[0].strip() != _JSON:
        return _reply(failure(InputError(f"a request must be {_JSON}")), 415)
    try:
        data = await _read_json(request)
        parse_request(job, data)
    except ClientDisconnect:
        return Response(status_code=400)
    except FuzzyLPError as error:
        return _reply(failure(error), 413 if isinstance(error, LimitError) else 400)
    work = asyncio.create_task(_outcome(dispatcher, job, data))
    leaving = asyncio.create_task(_abandoned(request))
    try:
        await asyncio.wait([work, leaving], return_when=asyncio.FIRST_COMPLETED)
        return _reply(work.result() if work.done() else {})
    except asyncio.CancelledError:
        return _reply(failure(FuzzyLPError("the server was stopped")), 503)
    finally:
        work.cancel()
        leaving.cancel()


async def _read_json(request: Request) -> Json:
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > MAX_REQUEST_BYTES:
            size = format_size(MAX_REQUEST_BYTES)
            raise LimitError(
                f"this is over the playground's limit of {size}; the commands take more"
            )
    try:
        data: Json = json.loads(body)
    except (ValueError, RecursionError):
        raise InputError("this request is not JSON") from None
    return data


async def _outcome(dispatcher: Dispatcher, job: str, data: Json) -> Json:
    try:
        return await dispatcher.run(job, data)
    except FuzzyLPError as error:
        return failure(error)


async def _abandoned(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass
    await asyncio.sleep(_ABANDONED_SECONDS)


def _reply(content: Json, status: int = 200) -> Response:
    return Response(json.dumps(content), status, media_type=_JSON)
