import json
import shlex
import shutil
import subprocess
import time

import pytest
from libretranslatepy import LibreTranslateAPI
from servers import stand_in
from small_models import sample

from ape.editor import PostEditor
from ape.server import upstream
from ape.server.upstream import Upstream

PAIRS = sample("test")[:3]
SOURCES = [pair.source for pair in PAIRS]
TOKEN = "0123456789abcdef"
LIBRE = {"q": SOURCES[0], "source": "en", "target": "es"}
APY = {"q": SOURCES[0], "langpair": "eng|spa", "markUnknown": "no"}


@pytest.fixture
def corrected(sample_model):
    editor = PostEditor.load(sample_model)
    texts = [editor.correct(pair.mt, pair.source).text for pair in PAIRS]
    assert texts[0] != PAIRS[0].mt
    return texts


@pytest.fixture
def engine():
    """Answers as LibreTranslate, with the sample's MT."""
    mts = {pair.source: pair.mt for pair in PAIRS}

    def answer(body):
        question = json.loads(body)
        if [question[name] for name in ("source", "target", "api_key")] != ["en", "es", "key"]:
            return 403, "application/json", '{"error": "Invalid API key"}'
        texts = [mts[text] for text in question["q"]]
        return 200, "application/json", json.dumps({"translatedText": texts})

    with stand_in(answer) as url:
        yield Upstream.of_url(url, "key", "en", "es")


def test_a_libretranslate_client_gets_corrected_apertium(serve, corrected):
    if not shutil.which("apertium") or b"eng-spa" not in subprocess.check_output(
        ["apertium", "-l"]
    ):
        pytest.skip("needs apertium and apertium-eng-spa")
    server = serve(upstream=Upstream.of_command("apertium -u eng-spa", "en", "es"), token=TOKEN)
    client = LibreTranslateAPI(server.url, TOKEN)
    assert client.translate(SOURCES[0], "en", "es") == corrected[0]
    assert client.languages() == [
        {"code": "en", "name": "English", "targets": ["es"]},
        {"code": "es", "name": "Spanish", "targets": []},
    ]


def test_libretranslate_takes_json_or_a_form_and_a_string_or_a_list(serve, engine, corrected):
    client = serve(upstream=engine).client
    for q, wanted in [(SOURCES[0], corrected[0]), ([*SOURCES, " "], [*corrected, " "])]:
        for kind in ("json", "data"):
            answer = client.post("/translate", **{kind: LIBRE | {"q": q, "api_key": ""}})
            assert answer.json() == {"translatedText": wanted}
    detected = client.post("/translate", json=LIBRE | {"source": "auto"}).json()
    assert detected["detectedLanguage"]["language"] == "en"


def test_apy_takes_the_codes_of_weblate_and_omegat(serve, engine, corrected):
    client = serve(upstream=engine).client
    listed = client.get("/listPairs").json()["responseData"]
    pairs = [f"{pair['sourceLanguage']}|{pair['targetLanguage']}" for pair in listed]
    assert pairs == ["eng|spa", "eng|es", "en|spa", "en|es"]
    wanted = {
        "responseData": {"translatedText": corrected[0]},
        "responseDetails": None,
        "responseStatus": 200,
    }
    for pair in [*pairs, "en_US|es"]:
        assert client.get("/translate", params=APY | {"langpair": pair}).json() == wanted
    assert client.post("/translate", data=APY).json() == wanted


def test_bad_questions_get_each_protocols_own_error(serve, engine):
    client = serve(upstream=engine).client
    for body in ({}, [], LIBRE | {"target": "de"}, LIBRE | {"q": [1]}, LIBRE | {"q": ["a"] * 501}):
        response = client.post("/translate", json=body)
        assert (response.status_code, list(response.json())) == (400, ["error"])
    for pair in ("spa|eng", "eng", "|"):
        response = client.get("/translate", params=APY | {"langpair": pair})
        assert response.status_code == response.json()["code"] == 400
        assert "en to es" in response.json()["explanation"]


def test_the_token_goes_where_each_client_puts_its_key(serve, engine):
    client = serve(upstream=engine, token=TOKEN).client
    for key, status in [(TOKEN, 200), ("wrong", 401), ("", 401)]:
        assert client.post("/translate", json=LIBRE | {"api_key": key}).status_code == status
        assert client.get("/translate", params=APY | {"key": key}).status_code == status
        assert client.post("/translate", data=APY | {"key": key}).status_code == status
        assert client.get("/translate", params=APY, auth=("ape", key)).status_code == status
    assert client.get("/languages").status_code == client.get("/listPairs").status_code == 200


def test_without_an_engine_the_routes_say_how_to_add_one(server):
    assert "--mt-command" in server.client.get("/languages").json()["error"]


def assert_bad_gateway(server, reason):
    libre = server.client.post("/translate", json=LIBRE)
    apy = server.client.get("/translate", params=APY)
    assert libre.status_code == apy.status_code == 502
    assert reason in libre.json()["error"]
    assert reason in apy.json()["explanation"]


@pytest.mark.parametrize(
    ("status", "text", "reason"),
    [
        (429, '{"error": "Slow down"}', "Slow down"),
        (200, "<html>", "did not answer as LibreTranslate"),
        (200, '{"translatedText": []}', "did not answer as LibreTranslate"),
        (200, '{"translatedText": [null]}', "did not answer as LibreTranslate"),
    ],
)
def test_a_wrong_answer_from_the_url_is_a_502(serve, status, text, reason):
    with stand_in(lambda _: (status, "application/json", text)) as url:
        assert_bad_gateway(serve(upstream=Upstream.of_url(url, None, "en", "es")), reason)


def test_a_slow_and_then_stopped_url_is_a_502(serve, monkeypatch):
    monkeypatch.setattr(upstream, "TIMEOUT_SECONDS", 0.2)
    with stand_in(lambda _: time.sleep(0.6) or (200, "text/plain", "")) as url:
        server = serve(upstream=Upstream.of_url(url, None, "en", "es"))
        assert_bad_gateway(server, "within 0.2 seconds")
    monkeypatch.undo()
    assert_bad_gateway(server, "cannot be reached")


def test_a_failing_command_is_a_502(serve):
    command = "sh -c 'echo no dictionary >&2; exit 3'"
    server = serve(upstream=Upstream.of_command(command, "en", "es"))
    assert_bad_gateway(server, "exit code 3. no dictionary")


def test_a_hanging_command_is_ended_with_its_children(serve, monkeypatch, tmp_path):
    monkeypatch.setattr(upstream, "TIMEOUT_SECONDS", 0.2)
    mark = tmp_path / "survived"
    command = shlex.join(["sh", "-c", '(sleep 0.6; touch "$0") | cat', str(mark)])
    assert_bad_gateway(serve(upstream=Upstream.of_command(command, "en", "es")), "seconds")
    time.sleep(0.8)
    assert not mark.exists()
