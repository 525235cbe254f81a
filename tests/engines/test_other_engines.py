"""Against a server on loopback. test_clients.py covers the protocols, retries and time-outs."""

import json

import pytest
from servers import site

from ape.engines.second_opinions import OtherEngines
from ape.errors import ApeError, ApeWarning
from ape.stages.pairs import load_pairs
from ape.stages.read import ReadOptions, read


def test_a_chat_model_post_edits_and_a_translator_gets_the_sources(tmp_path):
    asked = []

    def respond(request):
        question = json.loads(request.body)
        asked.append(question)
        if "q" in question:
            return 200, {}, json.dumps({"translatedText": [text.upper() for text in question["q"]]})
        given = json.loads(question["messages"][-1]["content"])
        reason = "content_filter" if given["draft"] == "tres" else "stop"
        message = {"content": f"{given['draft']} ({given['source']})"}
        return 200, {}, json.dumps({"choices": [{"message": message, "finish_reason": reason}]})

    with site(respond) as url, pytest.warns(ApeWarning, match="no whole answer"):
        for _ in range(2):
            names = [url, f"{url}/v1,api=openai,model=m"]
            engines = OtherEngines(names, tmp_path / "cache", None, "es")
            versions = engines.versions(["uno", "dos", "tres", " "], ["one", None, "three", "four"])
            assert versions == [("ONE", "uno (one)"), ("", "dos (None)"), ("THREE", ""), ("", "")]
    assert len(asked) == 4
    assert (asked[0]["q"], asked[0]["source"]) == (["one", "three"], "auto")


def test_a_language_that_an_engine_needs_is_asked_for(monkeypatch):
    monkeypatch.setenv("APE_MT_KEY", "key")
    with pytest.raises(ApeError, match="--lang"):
        OtherEngines(["cat"], None, "en", None)
    with pytest.raises(ApeError, match="--source-lang"):
        OtherEngines(["http://localhost:1,api=deepl"], None, None, "es")


def test_training_puts_fetched_versions_before_those_of_the_corpus(tmp_path):
    (tmp_path / "a.csv").write_text("source,mt,pe,alt\none,uno,Uno,un\n")
    read([str(tmp_path / "a.csv")], ReadOptions("es"), ["tr a-z A-Z"], tmp_path / "read")
    assert [pair.alts for pair in load_pairs(tmp_path / "read")] == [("ONE", "un")]
    (tmp_path / "read/alts.json").unlink()
    assert [pair.alts for pair in load_pairs(tmp_path / "read")] == [()]
