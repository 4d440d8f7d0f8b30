"""A viewer on loopback, and a plain HTTP client for it."""

import asyncio
import contextlib
import http.client
import json
import os
import queue
import subprocess
import sys
import threading
import urllib.error
import urllib.parse
import urllib.request
from unittest import mock

_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class Client:
    def __init__(self, url):
        self.url = url

    def fetch(self, path, body=None, **query):
        """The response, whatever its status. A body makes it a POST."""
        data = body if isinstance(body, bytes | None) else json.dumps(body).encode()
        try:
            return _DIRECT.open(f"{self.url}{path}?{urllib.parse.urlencode(query)}", data, 120)
        except urllib.error.HTTPError as error:
            return error

    def read(self, path, body=None, *, status=200, **query):
        with self.fetch(path, body, **query) as response:
            content = response.read()
            assert response.status == status, content
        return content

    def json(self, path, body=None, **query):
        return json.loads(self.read(path, body, **query))

    def error(self, path, body=None, **query):
        return self.json(path, body, status=400, **query)["error"]

    def controls(self):
        return {each["name"]: each for each in self.json("status")["controls"]}


@contextlib.contextmanager
def command(*arguments, stdin=None):
    """Runs `v4lkit view`, and checks at the end that it stops cleanly and had no mishap."""
    words = [sys.executable, "-m", "v4lkit", "view", *map(str, arguments), "--port", "0"]
    pipe = subprocess.PIPE
    with subprocess.Popen(words, stdin=stdin, stdout=pipe, stderr=pipe, text=True) as process:
        try:
            url = process.stdout.readline().strip()
            assert url, process.stderr.read()
            yield Client(url)
        finally:
            process.terminate()
            _, errors = process.communicate(timeout=60)
        assert process.returncode == 0
        assert "Traceback" not in errors, errors


def parts(response):
    """The files of a multipart stream."""
    boundary = f"--{response.headers.get_boundary()}".encode()
    while line := response.readline():
        if line.strip() == boundary:
            headers = http.client.parse_headers(response)
            assert headers["Content-Type"] == "image/jpeg"
            yield response.read(int(headers["Content-Length"]))


@contextlib.contextmanager
def in_process(view):
    """Serves from a thread, for the guest, where a new Python takes many seconds to start."""
    # aiohttp parses every root certificate as it loads, which is slow in the guest.
    with mock.patch.dict(os.environ, SSL_CERT_FILE=os.devnull):
        from v4lkit.viewer._internal import Address, serving

    address, started, stop = Address("127.0.0.1", 0, None), queue.Queue(), threading.Event()

    async def serve():
        async with serving(view, address):
            started.put(address.url)
            await asyncio.to_thread(stop.wait)

    thread = threading.Thread(target=asyncio.run, args=(serve(),))
    thread.start()
    try:
        yield Client(started.get(timeout=120))
    finally:
        stop.set()
        thread.join()
        view.close()
