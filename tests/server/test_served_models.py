import shutil
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from small_models import sample

from ape.engines.clients import open_engine
from ape.errors import ApeError, ApeWarning
from ape.server.app import create_app
from ape.server.served_models import ModelOptions

PAIR = sample("test")[0]
QUESTION = {"mt": PAIR.mt, "source": PAIR.source}


def linked(model, name, source, target, engine=None):
    model.with_name(name).symlink_to(model)
    return ModelOptions(model.with_name(name), source, target, engine and open_engine(engine))


def test_the_language_pair_chooses_the_model(serve, model):
    pairs = [("en", "es_MX"), ("en", "zh-CN"), ("eng", "zh_TW"), ("fr", "es-ES"), ("en", "pt-BR")]
    others = [linked(model, f"m{n}", *pair, f"sed s/x/{n}/") for n, pair in enumerate(pairs, 1)]
    client = serve(engine="sed s/x/0/", languages=("en", "es-ES"), others=others).client

    def chosen(source, target):
        answer = client.post("/translate", json={"q": "x", "source": source, "target": target})
        return answer.json().get("translatedText", answer.status_code)

    targets = ["es", "es-MX", "es_419", "zh-Hans", "zh-Hant", "pt", "de"]
    assert [chosen("en_GB", target) for target in targets] == [*"011235", 400]
    assert [chosen(source, "es") for source in ("fra", "auto", "de")] == ["4", 400, 400]
    listed = {one["code"]: one["targets"] for one in client.get("/languages").json()}
    assert listed["en"] == [
        *("es-ES", "es", "es-MX", "zh-CN", "zh-Hans", "zh", "zh-TW", "zh-Hant", "pt-BR", "pt")
    ]
    assert set(listed) == {"en", "fr", *listed["en"]}


def test_each_model_has_its_own_journal_and_jobs(serve, model):
    server = serve(others=[linked(model, "mexico", "en", "es-MX")])
    lesson = {"mt": "Abre el quux.", "post_edit": "Abre el panel."}
    assert "?from=en&to=es" in server.client.post("/api/learn", json=lesson).json()["error"]
    server.post("learn?to=es-MX", **lesson)
    assert server.post("correct?from=en&to=es_MX", mt=lesson["mt"])["text"] == lesson["post_edit"]
    assert "quux" in server.post("correct?to=es", mt=lesson["mt"])["text"]
    files = {"file": ("a.txt", lesson["mt"].encode())}
    job = server.client.post("/api/jobs?to=es-MX", files=files).json()["id"]
    (start,) = server.client.get(f"/api/jobs/{job}/suggestions?position=0").json()
    assert start["text"] == lesson["post_edit"]
    assert [one["id"] for one in server.client.get("/api/jobs").json()] == [job]


def test_models_that_cannot_be_told_apart_are_refused(model):
    own = ModelOptions(model, "en", "es")
    with pytest.raises(ApeError, match="both for eng to spa"):
        create_app(own, linked(model, "twin", "eng", "spa"))
    with pytest.raises(ApeError, match="named twice"):
        create_app(own, own._replace(target="es-MX"))


def test_a_retrained_model_is_taken_up_with_no_failed_request(
    serve, model, sample_model, empty_model, tmp_path
):
    model.unlink()
    shutil.copytree(empty_model, model)
    shutil.copytree(sample_model, tmp_path / "new")
    server = serve()
    server.post("learn", mt="Abre el quux.", post_edit="Abre el panel.")
    asking = threading.Barrier(3)

    def ask_until_corrected():
        assert server.post("correct", **QUESTION)["text"] == PAIR.mt
        asking.wait(60)
        return any(server.post("correct", **QUESTION)["edits"] for _ in range(5000))

    with ThreadPoolExecutor() as pool:
        clients = [pool.submit(ask_until_corrected) for _ in range(2)]
        asking.wait(60)
        shutil.rmtree(model)
        assert server.post("correct", **QUESTION)["text"] == PAIR.mt
        (tmp_path / "new").rename(model)
        assert all(client.result() for client in clients)
    assert "panel" in server.post("correct", mt="Abre el quux.")["text"]

    (model / "manifest.json").write_text("{")
    with pytest.warns(ApeWarning, match="goes on with the model that it had"):
        assert server.post("correct", **QUESTION)["edits"]
