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
from ape.engines import endpoint
from ape.server import upstream
from ape.server.masks import Masks, untranslatable_html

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
def engine(monkeypatch):
    """Answers as LibreTranslate, with the sample's MT."""
    monkeypatch.setenv("APE_MT_KEY", "key")
    mts = {pair.source: pair.mt for pair in PAIRS}

    def answer(body):
        question = json.loads(body)
        if [question[name] for name in ("source", "target", "api_key")] != ["en", "es", "key"]:
            return 403, "application/json", '{"error": "Invalid API key"}'
        texts = [mts[text] for text in question["q"]]
        return 200, "application/json", json.dumps({"translatedText": texts})

    with stand_in(answer) as url:
        yield url


def test_a_libretranslate_client_gets_corrected_apertium(serve, corrected):
    if not shutil.which("apertium") or b"eng-spa" not in subprocess.check_output(
        ["apertium", "-l"]
    ):
        pytest.skip("needs apertium and apertium-eng-spa")
    server = serve(engine="apertium -u eng-spa", token=TOKEN)
    client = LibreTranslateAPI(server.url, TOKEN)
    assert client.translate(SOURCES[0], "en", "es") == corrected[0]
    assert client.languages() == [
        {"code": "en", "name": "English", "targets": ["es"]},
        {"code": "es", "name": "Spanish", "targets": []},
    ]


def test_libretranslate_takes_json_or_a_form_and_a_string_or_a_list(serve, engine, corrected):
    client = serve(engine=engine).client
    for q, wanted in [(SOURCES[0], corrected[0]), ([*SOURCES, " "], [*corrected, " "])]:
        for kind in ("json", "data"):
            answer = client.post("/translate", **{kind: LIBRE | {"q": q, "api_key": ""}})
            assert answer.json() == {"translatedText": wanted}
    detected = client.post("/translate", json=LIBRE | {"source": "auto"}).json()
    assert detected["detectedLanguage"]["language"] == "en"


def test_apy_takes_the_codes_of_weblate_and_omegat(serve, engine, corrected):
    client = serve(engine=engine).client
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
    client = serve(engine=engine).client
    for body in ({}, [], LIBRE | {"target": "de"}, LIBRE | {"q": [1]}, LIBRE | {"q": ["a"] * 501}):
        response = client.post("/translate", json=body)
        assert (response.status_code, list(response.json())) == (400, ["error"])
    for pair in ("spa|eng", "eng", "|"):
        response = client.get("/translate", params=APY | {"langpair": pair})
        assert response.status_code == response.json()["code"] == 400
        assert "en to es" in response.json()["explanation"]


def test_the_token_goes_where_each_client_puts_its_key(serve, engine):
    client = serve(engine=engine, token=TOKEN).client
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
def test_a_wrong_answer_from_the_url_is_a_502(serve, monkeypatch, status, text, reason):
    monkeypatch.setattr(endpoint, "FIRST_WAIT_SECONDS", 0.001)
    with stand_in(lambda _: (status, "application/json", text)) as url:
        assert_bad_gateway(serve(engine=url), reason)


def test_a_slow_and_then_stopped_url_is_a_502(serve, monkeypatch):
    monkeypatch.setattr(upstream, "TIMEOUT_SECONDS", 0.2)
    with stand_in(lambda _: time.sleep(0.6) or (200, "text/plain", "")) as url:
        server = serve(engine=url)
        assert_bad_gateway(server, "within 0.2 seconds")
    monkeypatch.undo()
    monkeypatch.setattr(endpoint, "FIRST_WAIT_SECONDS", 0.001)
    assert_bad_gateway(server, "cannot be reached")


def test_a_failing_command_is_a_502(serve):
    command = "sh -c 'echo no dictionary >&2; exit 3'"
    server = serve(engine=command)
    assert_bad_gateway(server, "exit code 3. no dictionary")


def test_a_hanging_command_is_ended_with_its_children(serve, monkeypatch, tmp_path):
    monkeypatch.setattr(upstream, "TIMEOUT_SECONDS", 0.2)
    mark = tmp_path / "survived"
    command = shlex.join(["sh", "-c", '(sleep 0.6; touch "$0") | cat', str(mark)])
    assert_bad_gateway(serve(engine=command), "seconds")
    time.sleep(0.8)
    assert not mark.exists()


@pytest.mark.parametrize("kind", ["command", "url"])
def test_code_in_html_is_never_edited(serve, kind):
    text = PAIRS[0].mt
    kept = [f"<{tag}>{text}</{tag}>" for tag in ("code", "PRE", "script", "style")]
    kept += [f'<b translate="no">{text} <b>x</b> {text}</b>', f"<!-- {text} -->"]
    kept += [f"<span class='a notranslate'>{text}</span>", f"<pre>{text}"]
    texts = [f"<p>{text} &copy;</p> {html}" for html in kept]

    def echo(body):
        assert json.loads(body)["format"] == "html"
        return 200, "application/json", json.dumps({"translatedText": json.loads(body)["q"]})

    with stand_in(echo) as url:
        # This engine would translate the code too.
        server = serve(engine=url if kind == "url" else "sed s/plan/proyecto/g")
        answer = server.client.post("/translate", json=LIBRE | {"q": texts, "format": "html"})
    for found, html in zip(answer.json()["translatedText"], kept, strict=True):
        assert found.endswith(f"&copy;</p> {html}")
        assert "espacial" not in found.removesuffix(html)


@pytest.mark.parametrize(
    ("html", "masked"),
    [
        ("a <code>b</code> c <code>b</code> <kbd>d</kbd>", "a [Z1] c [Z1] [Z2]"),
        ("<ul><li translate=NO>a<li>b</ul>", "<ul>[Z1]<li>b</ul>"),
        ("<div><p translate='no'>a<br>b</div>c", "<div>[Z1]</div>c"),
        ('a\n<script>if (a<b) x("</p>")</script >\nb', "a\n[Z1]\nb"),
        ("<img translate=no> a <code/> b </code>", "<img translate=no> a <code/> b </code>"),
        ('<a title="<code>" class="notranslated">a</a>', None),
        ("[Z1] <!-- a > b --> <![x]> c < d", "[Z1] [ZZ1] [ZZ2] c < d"),
    ],
)
def test_masks_cover_whole_elements_and_come_off_again(html, masked):
    masks = Masks(html)
    assert masks.hide(html, untranslatable_html(html)) == (masked or html)
    assert masks.restore(masked or html, f"{masked or html}!") == f"{html}!"


@pytest.mark.parametrize(
    ("command", "wanted"),
    [
        ("sed s/name/nombre/g", '<a id="name">nombre</a> {name}'),
        # This one damages the masks too, so its first answer stands.
        ("sed s/name/nombre/g;s/Z2//", '<a id="nombre">nombre</a>'),
    ],
)
def test_an_engine_that_translates_code_is_asked_again_with_masks(serve, command, wanted):
    question = LIBRE | {"q": '<a id="name">name</a> {name}'}
    answer = serve(engine=command).client.post("/translate", json=question).json()
    assert answer["translatedText"].startswith(wanted)


def test_a_context_in_the_url_has_what_it_learnt(serve):
    server = serve(engine="cat", token=TOKEN)
    PostEditor.load(server.model, context="my shop").learn("Abre el quux.", "Abre el panel.")
    question = LIBRE | {"q": "Abre el quux.", "api_key": TOKEN}
    for base, word in [("/contexts/my shop", "panel"), ("/contexts/other", "quux"), ("", "quux")]:
        assert word in server.client.post(f"{base}/translate", json=question).text
        assert server.client.post(f"{base}/translate", json=LIBRE).status_code == 401
        assert server.client.get(f"{base}/languages").status_code == 200
    assert server.client.post(f"/contexts/{'a' * 101}/translate", json=question).status_code == 422
