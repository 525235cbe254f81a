"""Servers on loopback, within the test's own process: ape's, and stand-ins for other sites."""

import json
import socket
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx
import uvicorn

from ape.engines.clients import open_engine
from ape.server.app import create_app
from ape.server.served_models import ModelOptions
from ape.server.store import database_of


class Server:
    def __init__(self, model, engine=None, languages=("en", "es"), others=(), **options):
        """`engine` is named as on the command line. `others` are further models' options."""
        own = ModelOptions(model, *languages, engine and open_engine(engine))
        self.served = [own, *others]
        self.model, self.options, self.port = model, options, 0
        self.database = database_of(model)

    def __enter__(self):
        self.start()
        self.client = httpx.Client(base_url=self.url, trust_env=False, verify=False, timeout=60)
        return self

    def __exit__(self, *_):
        self.client.close()
        self.stop()

    def start(self):
        """Again on the same port, after `stop`."""
        app = create_app(*self.served, **self.options)
        listener = socket.socket(proto=socket.IPPROTO_TCP)
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(("127.0.0.1", self.port))
        self.port = listener.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        self._server = uvicorn.Server(uvicorn.Config(app, log_config=None, ws="none"))
        self._thread = threading.Thread(target=self._server.run, args=([listener],), daemon=True)
        self._thread.start()
        while not self._server.started:
            assert self._thread.is_alive()
            time.sleep(0.005)

    def stop(self):
        self._server.should_exit = True
        self._thread.join()

    def post(self, route, **body):
        return self.client.post(f"/api/{route}", json=body).raise_for_status().json()

    def upload(self, name, content, sources=None, **fields):
        files = {"file": (name, content)} | ({"sources": ("job.src", sources)} if sources else {})
        return self.client.post("/api/jobs", files=files, data=fields)

    def log(self, job):
        lines = self.client.get(f"/api/jobs/{job}/log").text.splitlines()
        return [json.loads(line) for line in lines]


@contextmanager
def stand_in(answer):
    """Gives a URL. `answer` maps a request's body to (status, content type, text)."""

    def answer_request(request):
        status, kind, text = answer(request.body)
        return status, {"Content-Type": kind}, text

    with site(answer_request) as url:
        yield url


@contextmanager
def site(answer):
    """`answer` maps a request with `path`, `headers` and `body` to (status, headers, text)."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            self.body = self.rfile.read(int(self.headers["Content-Length"] or 0))
            status, headers, text = answer(self)
            self.send_response(status)
            for header in headers.items():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(text.encode())

        do_GET = do_POST  # noqa: N815

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
