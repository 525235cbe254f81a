"""With messages shaped as Weblate's. tests/weblate runs the real one."""

import base64
import hmac
import itertools
import json
import time

import pytest

from ape.editor import PostEditor
from ape.errors import ApeError
from ape.server.weblate import parse_secret

KEY = bytes(range(32))
_SECONDS = itertools.count()


@pytest.fixture
def server(serve):
    return serve(engine="sed s/Open/Abre/", weblate_secret=KEY, token="0123456789abcdef")


def ask(server, *texts, base=""):
    question = {"q": texts, "source": "en", "target": "es", "api_key": "0123456789abcdef"}
    return server.client.post(f"{base}/translate", json=question).json()["translatedText"]


def event(source, target, action="Translation added", **fields):
    when = time.strftime("%Y-%m-%dT%H:%M:%S+00:00", time.gmtime(next(_SECONDS)))
    facts = {"action": action, "timestamp": when, "translation": "es_MX", "component": "app"}
    return {"source": source, "target": target, **facts, **fields}


def send(server, change, key=KEY, age=0, base=""):
    body, sent = json.dumps(change), time.time() - age
    signature = base64.b64encode(hmac.digest(key, f"m.{int(sent)}.{body}".encode(), "sha256"))
    headers = {"webhook-id": "m", "webhook-timestamp": str(sent)}
    headers["webhook-signature"] = f"v1,old v1,{signature.decode()}"
    return server.client.post(f"{base}/weblate", content=body, headers=headers)


def learnt(server, context="default"):
    return [entry[1:] for entry in PostEditor.load(server.model, context=context).learnt()]


def test_weblates_check_of_a_new_service_passes_for_any_pair(serve):
    client = serve(engine="cat").client
    probe = {"q": ["test"], "source": "en", "target": "de", "api_key": ""}
    assert client.post("/translate", json=probe).json() == {"translatedText": ["test"]}
    assert client.post("/translate", json=probe | {"q": ["other"]}).status_code == 400
    assert "APE_WEBLATE_SECRET" in client.post("/weblate").json()["error"]


def test_a_correction_made_twice_is_in_the_next_suggestion_even_after_a_restart(server):
    ask(server, "Open el quux de [X16X].", "[X0X][X3X] cierra el quux[X24X].")
    server.stop()
    server.start()
    sources = ["Open el quux de %s.", "<b>{name} cierra el quux</b>."]
    mts = [source.replace("Open", "Abre") for source in sources]
    post_edits = [mt.replace("quux", "panel") for mt in mts]
    for source, post_edit in zip(sources, post_edits, strict=True):
        assert send(server, event([source], [post_edit])).json()["learnt"] == 1
    assert learnt(server) == list(zip(mts, post_edits, sources, strict=True))
    assert ask(server, "Mueve el quux a [X16X].") == ["Mueve el panel a [X16X]."]


def test_a_string_counts_once_with_its_latest_text(server):
    ask(server, "Open it")
    first, second = event(["Open it"], ["Ábrelo"]), event(["Open it"], ["Ábrela"])
    approved = event(["Open it"], ["Ábrela"], "Translation approved")
    answers = [
        send(server, one).json()["learnt"] for one in (first, first, second, approved, first)
    ]
    assert answers == [1, 0, 1, 0, 0]
    assert learnt(server) == [("Abre it", "Ábrela", "Open it")]
    send(server, event(["Open it"], ["Ábrela"], "Marked for edit"))
    assert learnt(server) == []


def test_only_a_translators_edit_of_served_mt_is_learnt(server):
    ask(server, "Open it", "Open [X5X]")
    ask(server, "Open them", base="/contexts/shop")
    for change in [
        event(["Open it"], ["Ábrelo"], "Automatically translated"),
        event(["Open it"], ["Öffnen"], translation="de"),
        event(["Open it"], [""]),
        event([], [], "Changes committed"),
        event(["Open all files"], ["Abre todos los archivos"]),
        event(["Open them"], ["Ábrelos"]),
    ]:
        assert send(server, change).json()["learnt"] == 0
    send(server, event(["Open them"], ["Ábrelos"]), base="/contexts/shop")
    assert (learnt(server), learnt(server, "shop")) == ([], [("Abre them", "Ábrelos", "Open them")])


@pytest.mark.parametrize(
    ("forms", "pairs"),
    [
        (["Abre un file", "Abre files"], {"Abre file": "Abre un file", "Abre files": "Abre files"}),
        (["Abre ya"], {"Abre files": "Abre ya"}),
        (
            ["Abre file.", "x", "Abre files."],
            {"Abre file": "Abre file.", "Abre files": "Abre files."},
        ),
    ],
)
def test_each_plural_form_is_paired_with_its_own_mt(server, forms, pairs):
    ask(server, "Open file", "Open files")
    send(server, event(["Open file", "Open files"], forms))
    assert {mt: post_edit for mt, post_edit, _ in learnt(server)} == pairs


def test_a_message_needs_a_fresh_signature(server):
    ask(server, "Open it")
    change = event(["Open it"], ["Ábrelo"])
    assert "signature" in send(server, change, key=KEY[::-1]).json()["error"]
    assert "five minutes" in send(server, change, age=400).json()["error"]
    assert server.client.post("/weblate", json=change).status_code == 401
    assert send(server, {"action": 1}).status_code == 422
    assert learnt(server) == []


def test_the_secret_is_written_as_weblate_takes_it():
    assert parse_secret(f"whsec_{base64.b64encode(KEY).decode()}\n") == KEY
    for secret in ("c2hvcnQ=", "not base 64 at all, but long enough for it"):
        with pytest.raises(ApeError, match="openssl rand -base64"):
            parse_secret(secret)
