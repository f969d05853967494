"""Listening on the loopback address, until Ctrl-C."""

import asyncio
import errno
import os
import socket
from collections.abc import Callable

import uvicorn

from fuzzylp.errors import InputError
from fuzzylp_app.playground.dispatch import Dispatcher
from fuzzylp_app.playground.protocol import Budget
from fuzzylp_app.playground.routes import application

_ADDRESS = "127.0.0.1"


def serve(port: int, budget: Budget, announce: Callable[[str], None]) -> None:
    """`announce` is given the page's address once a worker is ready."""
    with _listen(port) as listener:
        asyncio.run(_serve(listener, budget, announce))


def _listen(port: int) -> socket.socket:
    try:
        listener = socket.create_server((_ADDRESS, port))
    except OSError as error:
        is_taken = error.errno == errno.EADDRINUSE
        reason = "it is in use" if is_taken else os.strerror(error.errno or 0).lower()
        advice = "choose another with --port, or any free one with --port 0"
        raise InputError(f"cannot listen on port {port}: {reason}; {advice}") from None
    # Connections inherit this. Without it each small reply waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
    return listener


class _Server(uvicorn.Server):
    def __init__(self, dispatcher: Dispatcher) -> None:
        config = uvicorn.Config(
            application(dispatcher),
            lifespan="off",
            ws="none",
            log_level="warning",
            proxy_headers=False,
            server_header=False,
        )
        super().__init__(config)
        self._dispatcher = dispatcher

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """Wait for no request, and end the workers before uvicorn raises the signal again."""
        for task in self.server_state.tasks:
            task.cancel()
        await super().shutdown(sockets)
        self._dispatcher.close()


async def _serve(listener: socket.socket, budget: Budget, announce: Callable[[str], None]) -> None:
    dispatcher = Dispatcher(budget)
    server = _Server(dispatcher)
    try:
        await dispatcher.start()
        announce(f"http://{_ADDRESS}:{listener.getsockname()[1]}/")
        await server.serve([listener])
    finally:
        dispatcher.close()
