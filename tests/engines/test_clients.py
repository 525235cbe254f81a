"""Against servers on loopback that answer in the shapes of each protocol's documentation."""

import json
import sqlite3
import time
from contextlib import ExitStack
from email.utils import formatdate
from types import SimpleNamespace

import pytest
from servers import site

from ape.engines import endpoint
from ape.engines.clients import open_engine
from ape.engines.engine import EngineError, TranslationCache
from ape.engines.languages import closest, spellings
from ape.errors import ApeError


def libre(question):
    return {"translatedText": [text.upper() for text in question["q"]]}


def deepl(question):
    return {"translations": [{"text": text.upper()} for text in question["text"]]}


def chat(question, reason="stop"):
    message = {"content": f"<think>hm</think>\n{question['messages'][-1]['content'].upper()}\n"}
    return {"choices": [{"message": message, "finish_reason": reason}]}


APIS = {"": libre, ",api=deepl": deepl, "/v1,api=openai,model=m:7b": chat}


@pytest.fixture
def waits(monkeypatch):
    waited = []
    monkeypatch.setattr(endpoint, "time", SimpleNamespace(sleep=waited.append, time=time.time))
    return waited


@pytest.fixture
def remote(monkeypatch, waits):
    """Starts a server. `answer` gives JSON, or (status, headers, text). `refusals` come first."""
    monkeypatch.setenv("APE_MT_KEY", "secret-key")

    def start(answer, *refusals):
        left, requests = list(refusals), []

        def respond(request):
            request.json = json.loads(request.body or "null")
            requests.append(request)
            found = left.pop(0) if left else answer(request.json)
            return found if isinstance(found, tuple) else (200, {}, json.dumps(found))

        return stack.enter_context(site(respond)), requests

    with ExitStack() as stack:
        yield start


@pytest.mark.parametrize("options", APIS)
def test_each_text_is_sent_once_and_then_comes_from_the_cache(remote, tmp_path, options):
    url, requests = remote(APIS[options])
    texts = ["ñ", " b\nc ", "", "ñ"]
    for _ in range(2):
        engine = open_engine(url + options, TranslationCache(tmp_path / "cache"))
        assert engine.translate(texts, "en", "es") == [text.upper() for text in texts]
        assert len(requests) == (2 if "openai" in options else 1)
    engine.translate(["ñ"], "en", "de")
    assert len(requests) == (3 if "openai" in options else 2)
    assert b"secret-key" not in (tmp_path / "cache").read_bytes()


def test_deepl_gets_its_codes_its_key_and_batches_within_its_limits(remote):
    url, requests = remote(deepl)
    engine = open_engine(f"{url}/v2/translate,api=deepl")
    texts = [str(n) for n in range(60)] + [f"{n}{'ñ' * 9000}" for n in range(9)]
    assert engine.translate(texts, "eng", "es_MX", is_html=True) == [t.upper() for t in texts]
    assert all(len(one.json["text"]) <= 50 and len(one.body) <= 128 << 10 for one in requests)
    first = requests[0]
    assert (first.path, first.headers["Authorization"]) == (
        "/v2/translate",
        "DeepL-Auth-Key secret-key",
    )
    assert (first.json["source_lang"], first.json["tag_handling"]) == ("EN", "html")
    codes = {"es_MX": "ES-419", "pt": "PT-PT", "pt_BR": "PT-BR", "zh_TW": "ZH-HANT", "de-AT": "DE"}
    for code, wanted in codes.items():
        engine.translate(["a"], "en-GB", code)
        assert requests[-1].json["target_lang"] == wanted


def test_libretranslate_gets_a_code_that_it_lists_and_batches_that_it_takes(remote):
    def answer(question):
        if question is None:
            return [{"code": code} for code in ("en", "es", "zh", "zt")]
        if len(question["q"]) > 2:
            return 400, {}, '{"error": "Invalid request: request (5) exceeds text limit (2)"}'
        return libre(question)

    url, requests = remote(answer)
    engine = open_engine(url)
    for code, wanted in [("es-MX", "es"), ("zh-Hant", "zt")]:
        assert engine.translate(list("abcde"), "en", code) == list("ABCDE")
        assert (requests[-1].json["target"], requests[-1].json["api_key"]) == (wanted, "secret-key")


def test_a_chat_model_is_told_the_languages_and_may_refuse_a_temperature(remote, monkeypatch):
    monkeypatch.setenv("OTHER_KEY", "other")
    url, requests = remote(chat, (400, {}, '{"error": {"param": "temperature"}}'))
    engine = open_engine(f"{url}/v1/,api=openai,model=m,key=OTHER_KEY")
    assert engine.translate(["a"], "en", "es-MX") == ["A"]
    first, last = requests
    assert (last.path, last.headers["Authorization"]) == ("/v1/chat/completions", "Bearer other")
    assert (first.json["temperature"], "temperature" in last.json) == (0, False)
    assert "from English into Spanish (es-MX)" in last.json["messages"][0]["content"]


def test_a_translation_that_was_cut_short_is_an_error_and_the_rest_is_kept(remote, tmp_path):
    def answer(question):
        return chat(question, "length" if question["messages"][-1]["content"] == "b" else "stop")

    url, requests = remote(answer)
    engine = open_engine(f"{url},api=openai,model=m", TranslationCache(tmp_path / "cache"))
    with pytest.raises(EngineError, match=r"no whole translation of 'b'.*length"):
        engine.translate(["a", "b"], "en", "es")
    assert (engine.translate(["a"], "en", "es"), len(requests)) == (["A"], 2)


def test_retries_wait_as_long_as_they_are_told_or_else_ever_longer(remote, waits):
    date = formatdate(time.time() + 60, usegmt=True)
    headers = [{"Retry-After": "7"}, {"Retry-After": "soon"}, {"Retry-After": date}]
    headers.append({"Retry-After": "9", "retry-after-ms": "8500"})
    url, _ = remote(libre, *zip([429, 529, 503, 429], headers, [""] * 4, strict=True))
    assert open_engine(url).translate(["a"], "en", "es") == ["A"]
    assert waits == [7, 1, pytest.approx(55, abs=5), 8.5]


@pytest.mark.parametrize(
    ("answer", "attempts", "reason"),
    [
        ((500, {}, "broken"), 5, "500: broken"),
        ((429, {"Retry-After": "30"}, "busy"), 1, "Try again in 30 s"),
        ((429, {}, '{"error": {"code": "insufficient_quota"}}'), 1, "insufficient_quota"),
        ((456, {}, ""), 1, "quota is used up"),
        ((403, {}, "secret-key is wrong"), 1, r"\[key\] is wrong Check the key"),
        ((413, {}, "too long"), 1, "too long"),
        ((307, {"Location": "/elsewhere"}, ""), 1, "307"),
    ],
)
def test_what_waiting_does_not_cure_is_reported(remote, answer, attempts, reason):
    url, requests = remote(lambda _: answer)
    with pytest.raises(EngineError, match=reason):
        open_engine(url).translate(["a"], "en", "es", timeout=20)
    assert len(requests) == attempts


@pytest.mark.parametrize("options", APIS)
@pytest.mark.parametrize("text", ["<html>", "[]", '{"choices": [1], "translations": [{}]}'])
def test_an_answer_of_another_shape_is_reported(remote, options, text):
    url, _ = remote(lambda _: (200, {}, text))
    with pytest.raises(EngineError, match="did not answer as"):
        open_engine(url + options).translate(["a"], "en", "es")


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("http://localhost,api=other", "Choose from"),
        ("http://localhost,api=openai", "needs model"),
        ("http://localhost,colour=red", "takes the options"),
        ("http://localhost,api=deepl", "APE_MT_KEY"),
        ("http://localhost,key=sk-12345", "^key= must name an environment variable[^1]*$"),
        ("ftp://localhost", "not a URL"),
    ],
)
def test_a_badly_named_engine_is_refused(monkeypatch, name, reason):
    monkeypatch.delenv("APE_MT_KEY", raising=False)
    with pytest.raises(ApeError, match=reason):
        open_engine(name)


def test_another_file_is_not_taken_for_the_cache(tmp_path):
    (tmp_path / "text").write_text("not a database, " * 20)
    sqlite3.connect(tmp_path / "other").execute("CREATE TABLE theirs (a)")
    for path in (tmp_path / "text", tmp_path / "other"):
        before = path.read_bytes()
        with pytest.raises(ApeError, match="Name another file"):
            TranslationCache(path)
        assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("wanted", "offered", "found"),
    [
        ("ES_mx", "es es-419 es-MX", "es-MX"),
        ("es-AR", "es-ES es-MX", "es-MX"),
        ("spa", "es-MX es", "es"),
        ("pt", "pt-PT pt-BR", "pt-BR"),
        ("zh_Hant_HK", "zh zh-TW", "zh-TW"),
        ("zh-Hant", "zh zh-CN", None),
        ("sr@latin", "sr-Cyrl sr-Latn", "sr-Latn"),
        ("sr_Latn", "sr", "sr"),
        ("nb_NO", "da nn no", "no"),
        ("iw", "he", "he"),
        ("gl", "es pt", None),
        ("de_DE_not-a-subtag!", "de", "de"),
        ("", "en ?", None),
    ],
)
def test_the_nearest_variant_of_the_same_language_and_script_is_chosen(wanted, offered, found):
    assert closest(wanted, offered.split()) == found


def test_a_code_is_listed_as_clients_look_for_it():
    listed = [spellings(code) for code in ("spa", "zh_Hant", "zh", "no")]
    assert listed == [["es"], ["zh-Hant"], ["zh", "zh-Hans"], ["nb", "no"]]
