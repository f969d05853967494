"""Keeping other sites away from the playground, and the playground away from other sites."""

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_LOCAL_NAMES = ("127.0.0.1", "localhost")
_POLICY = (
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    # With no trusted types, the browser refuses any string that a script would parse as HTML.
    "require-trusted-types-for 'script'",
    "trusted-types 'none'",
)
_HEADERS = {
    "Content-Security-Policy": "; ".join(_POLICY),
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class LocalOnly:
    """Refuses a foreign Host or Origin, and gives every response the headers above."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = _refusal(Headers(scope=scope))
        app = self._app if refusal is None else PlainTextResponse(refusal, 403)
        await app(scope, receive, send_with_headers)


def _refusal(headers: Headers) -> str | None:
    # Any port will do, since a tunnel may change it. A site that points its own name at
    # 127.0.0.1 still sends that name.
    host = headers.get("host", "").lower()
    name, _, port = host.partition(":")
    if name not in _LOCAL_NAMES or port.strip("0123456789"):
        return f"The playground answers only as {' or '.join(_LOCAL_NAMES)}.\n"
    if any(origin != f"http://{host}" for origin in headers.getlist("origin")):
        return "The playground answers only its own page.\n"
    return None
