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
def running(*arguments):
    command = [sys.executable, "-c", "from ape.cli.main import main; main()", "serve", *arguments]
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
        ("", {"engines": ["cat", "cat"]}, "2 engines for 1 model"),
        ("", {"mt_cache": "cache"}, "Add --mt-command"),
        ("", {"engines": ["no-such-engine"]}, "no program"),
        ("", {"engines": ["localhost:5000"]}, "not a URL"),
    ],
)
def test_bad_options_are_refused_before_anything_is_opened(
    monkeypatch, tmp_path, token, options, reason
):
    monkeypatch.setenv("APE_TOKEN", token)
    with pytest.raises(ApeError, match=reason):
        serve_command([str(tmp_path / "absent")], **options)


def test_each_model_gets_its_languages_and_its_engine(model):
    other = model.with_name("other,1")
    other.symlink_to(model)
    models = [model, f"{other},to=es-MX", "--languages", "en", "es-ES"]
    engines = ["--mt-command", "sed s/x/España/", "--mt-command", "sed s/x/México/"]
    with running(*models, *engines, "--mt-cache", model.with_name("cache")) as (_, client):
        for target, wanted in [("es_MX", "México"), ("es", "España")]:
            answer = client.post("/translate", json={"q": "x", "source": "en", "target": target})
            assert answer.json() == {"translatedText": wanted}


def test_a_taken_port_is_named(server):
    with pytest.raises(ApeError, match=f"port {server.port}.*another --port"):
        serve_command([str(server.model)], port=server.port)
