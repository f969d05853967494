"""A playground in a process of its own, on a free loopback port."""

import re
import signal
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass

import httpx

PATIENCE_SECONDS = 120
ENDLESS = {"program": "spin <- spin.", "goal": "spin"}


@dataclass
class Server:
    process: subprocess.Popen
    url: str
    client: httpx.Client

    def ask(self, job, **request):
        response = self.client.post(f"api/{job}", json=request)
        assert response.status_code == 200, response.text
        return response.json()

    def interrupt(self):
        """Press Ctrl-C, and return what the server wrote to standard error."""
        self.process.send_signal(signal.SIGINT)
        return self.process.communicate(timeout=PATIENCE_SECONDS)[1]


@contextmanager
def launched(folder, *options):
    command = [sys.executable, "-m", "fuzzylp_app", "serve", "--port", "0", *options]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, cwd=folder, stdout=pipe, stderr=pipe, text=True) as process:
        try:
            url = re.search(r"http://\S+", process.stdout.readline())
            assert url, process.stderr.read()
            with httpx.Client(base_url=url[0], timeout=PATIENCE_SECONDS, trust_env=False) as client:
                yield Server(process, url[0], client)
        finally:
            process.terminate()


def errors(reply):
    return [problem for problem in reply["problems"] if problem["severity"] == "error"]
