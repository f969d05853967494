import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import httpx
import psutil
import pytest

from tests.playground.launching import ENDLESS, PATIENCE_SECONDS, errors, launched

EASY = {"program": "p with 0.5.", "goal": "p"}


def still_answers(server):
    return server.ask("answers", **EASY)["answers"][0]["degree"] == "0.5"


def workers(server):
    return psutil.Process(server.process.pid).children()


def eventually(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def send_and_wait(server, request):
    """A connection that has sent a request, and the worker that is busy with it."""
    address = httpx.URL(server.url)
    assert still_answers(server)
    eventually(lambda: all(each.status() == psutil.STATUS_SLEEPING for each in workers(server)))
    connection = socket.create_connection((address.host, address.port))
    body = httpx.Request("POST", server.url, json=request).content
    head = "POST /api/answers HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
    before = {worker: worker.cpu_times().user for worker in workers(server)}
    connection.sendall(f"{head}Content-Length: {len(body)}\r\n\r\n".encode() + body)
    [busy] = eventually(lambda: [w for w in before if w.cpu_times().user > before[w] + 0.5])
    return connection, busy


def test_it_listens_on_loopback_only(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    assert [each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN] == ["127.0.0.1"]


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:9", "Origin": "http://localhost:9"}, 200),
        ({"Host": "site.example"}, 403),
        ({"Host": "localhost.site.example"}, 403),
        ({"Host": "localhost:1@site.example"}, 403),
        ({"Host": "site.example", "Origin": "http://site.example"}, 403),
        ({"Origin": "http://site.example"}, 403),
        ({"Origin": "http://127.0.0.1:9"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_a_foreign_host_or_origin_is_refused(server, headers, status):
    assert server.client.get("", headers=headers).status_code == status
    assert server.client.post("api/answers", json=EASY, headers=headers).status_code == status


def test_only_the_pages_own_files_are_served(server):
    page = server.client.get("")
    assert "default-src 'none'" in page.headers["content-security-policy"]
    assert server.client.get("js/main.js").headers["content-type"].startswith("text/javascript")
    for path in ("routes.py", "%2e%2e/routes.py", "js/"):
        assert server.client.get(path).status_code == 404


@pytest.mark.parametrize(
    ("body", "media_type", "status", "message"),
    [
        ("{}", "text/plain", 415, "application/json"),
        ("{", "application/json", 400, "not JSON"),
        ("[" * 100_000, "application/json", 400, "not JSON"),
        ("[]", "application/json", 400, "JSON object"),
        ('{"sandbox": false}', "application/json", 400, "unknown field 'sandbox'"),
        ('{"goal": 1}', "application/json", 400, "goal must be of type str"),
        (r'{"goal": "\ud800"}', "application/json", 400, "not text"),
        (" " * (4 * 2**20 + 1), "application/json", 413, "limit of 4 MB"),
    ],
    ids=range(8),
)
def test_a_bad_request_is_told_why(server, body, media_type, status, message):
    response = server.client.post("api/answers", content=body, headers={"Content-Type": media_type})
    assert response.status_code == status
    assert message in errors(response.json())[0]["message"]


def test_an_endless_goal_costs_only_its_own_request(server):
    connection, busy = send_and_wait(server, ENDLESS)
    with connection, ThreadPoolExecutor(3) as others:
        assert all(others.map(still_answers, [server] * 9))
        assert busy.is_running()
    eventually(lambda: not busy.is_running())
    assert still_answers(server)


@pytest.mark.parametrize(
    ("program", "message"),
    [
        ("p <- {repeat, fail}, top.", "time limit of 3 s"),
        # One long call into C, which heeds no limit, so its worker must be killed.
        ("p <- {sleep(1000)}, top.", "time limit of 3 s"),
        ("p <- {length(L, 100000000), msort(L, _)}, top.", "memory limit of 300 MB"),
    ],
    ids=["loop", "stuck", "memory"],
)
def test_a_request_past_a_limit_is_stopped(hasty_server, program, message):
    assert message in errors(hasty_server.ask("answers", program=program, goal="p"))[0]["message"]
    assert still_answers(hasty_server)


def test_ctrl_c_ends_the_server_and_its_workers(tmp_path):
    with launched(tmp_path, "--timeout", "600") as server:
        connection, _ = send_and_wait(server, ENDLESS)
        with connection:
            children = workers(server)
            assert (server.interrupt(), server.process.returncode) == ("", 130)
        assert not any(child.is_running() for child in children)


def test_a_port_in_use_is_named(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        outcome = cli("serve", "--port", port)
    assert outcome.status == 2
    assert f"cannot listen on port {port}: it is in use; choose another with --port" in outcome.err


def test_a_missing_extra_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    outcome = cli("serve")
    assert outcome.status == 2
    assert "needs uvicorn, from the web extra" in outcome.err
