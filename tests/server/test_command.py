import re
import signal
import subprocess
import sys
from contextlib import contextmanager

import httpx
import pytest

from ape.cli.serve import serve as serve_command
from ape.errors import ApeError


@contextmanager
def running(model):
    command = [sys.executable, "-c", "from ape.cli.main import main; main()", "serve", model]
    with subprocess.Popen([*command, "--port", "0"], stderr=subprocess.PIPE, text=True) as process:
        try:
            url = re.search(r"http://127\.0\.0\.1:\d+", process.stderr.readline())[0]
            with httpx.Client(base_url=url, trust_env=False, timeout=60) as client:
                yield process, client
        finally:
            process.kill()


def test_a_killed_server_keeps_what_it_acknowledged_and_ctrl_c_is_quiet(model):
    with running(model) as (_, client):
        job = client.post("/api/jobs", files={"file": ("a.txt", b"casa\n")}).json()["id"]
        visit = {"id": "1", "text": "hogar"}
        client.put(f"/api/jobs/{job}/segments/0/confirmation", json=visit).raise_for_status()
    assert model.with_name("model.server.sqlite").exists()
    with running(model) as (process, client):
        assert client.get(f"/api/jobs/{job}/file").text == "hogar\n"
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.stderr.read()
        assert process.wait() == 130


@pytest.mark.parametrize(
    ("token", "options", "reason"),
    [
        ("", {"host": "0.0.0.0"}, "a token is needed"),
        ("", {"host": ""}, "a token is needed"),
        ("short", {}, "16 or more"),
        ("", {"mt_command": "cat"}, "--languages en es"),
        ("", {"languages": ("en", "es")}, "Add --mt-command"),
        ("", {"mt_command": "cat", "mt_url": "x"}, "not both"),
        ("", {"mt_command": "no-such-engine", "languages": ("en", "es")}, "no program"),
        ("", {"mt_url": "localhost:5000", "languages": ("en", "es")}, "not a URL"),
    ],
)
def test_bad_options_are_refused_before_anything_is_opened(
    monkeypatch, tmp_path, token, options, reason
):
    monkeypatch.setenv("APE_TOKEN", token)
    with pytest.raises(ApeError, match=reason):
        serve_command(tmp_path / "absent", **options)


def test_a_taken_port_is_named(server):
    with pytest.raises(ApeError, match=f"port {server.port}.*another --port"):
        serve_command(server.model, port=server.port)
