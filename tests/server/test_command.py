import gzip
import io
import re
import resource
import signal
import subprocess
import sys
import zipfile
import zlib
from contextlib import contextmanager

import httpx
import psutil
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


def packed_zeros(gigabytes):
    """Members of gzip, one after another, unpack as one file."""
    return gzip.compress(bytes(1 << 24)) * (gigabytes << 6)


def zipped_zeros(name, gigabytes):
    """Deflated blocks can be repeated, which is quicker than packing gigabytes."""
    packer = zlib.compressobj(wbits=-15)
    block = packer.compress(bytes(1 << 24)) + packer.flush(zlib.Z_FULL_FLUSH)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(name, block * (gigabytes << 6) + packer.flush())
        (member,) = archive.infolist()
        member.compress_type, member.file_size = zipfile.ZIP_DEFLATED, gigabytes << 30
    return content.getvalue()


def test_a_small_upload_that_unpacks_to_gigabytes_is_refused_within_little_memory(model):
    with running(model) as (process, client):
        job = client.post("/api/jobs", files={"file": ("a.txt", b"casa\n")}).json()["id"]
        cap = psutil.Process(process.pid).memory_info().vms + (600 << 20)
        resource.prlimit(process.pid, resource.RLIMIT_AS, (cap, cap))
        bomb = packed_zeros(3)
        for path, files in [
            ("", {"file": ("a.txt.gz", bomb)}),
            ("", {"file": ("a.txt", b"casa\n"), "sources": ("a.src.gz", bomb)}),
            ("", {"file": ("a.xlsx", zipped_zeros("_rels/.rels", 3))}),
            ("", {"file": ("a.sdlppx", zipped_zeros("es/a.sdlxliff", 3))}),
            (f"/{job}/rypt", {"parses": ("parses.gz", bomb)}),
        ]:
            assert "limit" in client.post(f"/api/jobs{path}", files=files).json()["error"]


def test_each_model_gets_its_languages_and_its_engine(model):
    other = model.with_name("other,1")
    other.symlink_to(model)
    models = [model, f"{other},to=es-MX", "--languages", "en", "es-ES"]
    engines = ["--mt-command", "sed s/x/España/", "--mt-command", "sed s/x/México/"]
    with running(*models, *engines, "--mt-cache", model.with_name("cache")) as (_, client):
        for target, wanted in [("es_MX", "México"), ("es", "España")]:
            answer = client.post("/translate", json={"q": "x", "source": "en", "target": target})
            assert answer.json() == {"translatedText": wanted}


def test_a_translator_can_start_without_a_model(tmp_path):
    with running(tmp_path / "new", "--lang", "de") as (_, client):
        files = {
            "file": ("a.txt", b"Das File ist leer.\nJedes File bleibt.\nWelches File fehlt?\n")
        }
        job = f"/api/jobs/{client.post('/api/jobs', files=files).json()['id']}/segments"
        for position in range(2):
            start = client.post(f"{job}/{position}/opening").json()["suggestion"]["text"]
            question = {"mt": start, "prefix": start[:2]}
            assert client.post("/api/complete", json=question).json()["text"] == start
            visit = {"id": "v", "text": start.replace("File", "Dokument")}
            client.put(f"{job}/{position}/confirmation", json=visit).raise_for_status()
        last = client.post(f"{job}/2/opening").json()
        assert last["suggestion"]["text"] == "Welches Dokument fehlt?"
        assert client.get("/api/models").json()[0]["name"] == "German"


def test_a_taken_port_is_named(server):
    with pytest.raises(ApeError, match=f"port {server.port}.*another --port"):
        serve_command([str(server.model)], port=server.port)
