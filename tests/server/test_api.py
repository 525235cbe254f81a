import pytest
from small_models import sample

from ape.editor import PostEditor
from ape.interactive.retuning import FEWEST_RECORDS
from ape.server.limits import MAX_BATCH_SEGMENTS, MAX_BODY_BYTES, MAX_SEGMENT_CHARACTERS

SEGMENTS = [{"mt": pair.mt, "source": pair.source} for pair in sample("test")[:20]]


def test_the_schema_has_the_stable_routes_and_no_others(server):
    own = ["health", "correct", "correct-batch", "learn", "complete", "revise"]
    tools = ["/translate", "/languages", "/listPairs", "/weblate"]
    stable = {*(f"/api/{name}" for name in own), *tools}
    stable |= {f"/contexts/{{context}}{path}" for path in tools}
    assert set(server.client.get("/openapi.json").json()["paths"]) == stable


def test_a_fault_of_the_server_is_answered_like_any_other(server, monkeypatch):
    monkeypatch.setattr(PostEditor, "correct", None)
    response = server.client.post("/api/correct", json=SEGMENTS[0])
    assert (response.status_code, list(response.json())) == (500, ["error"])


def test_following_the_correction_changes_no_completion(server):
    following = server.post("correct", **SEGMENTS[1])["text"]
    question = SEGMENTS[1] | {"prefix": "La apl"}
    assert server.post("complete", **question, following=following) == server.post(
        "complete", **question
    )


def test_corrections_are_those_of_the_library(server, model):
    editor = PostEditor.load(model)
    batch = server.post("correct-batch", segments=SEGMENTS)["corrections"]
    assert [found["text"] for found in batch] == [editor.correct(**one).text for one in SEGMENTS]
    assert server.post("correct", **SEGMENTS[3]) == batch[3]
    assert server.post("correct-batch", segments=[]) == {"corrections": []}


def test_edits_rebuild_the_text_by_code_points(server):
    text = mt = "🙂 " + SEGMENTS[0]["mt"]
    answer = server.post("correct", mt=mt, source="🙂 " + SEGMENTS[0]["source"])
    assert answer["edits"]
    for edit in reversed(answer["edits"]):
        assert mt[edit["start"] : edit["end"]] == edit["old"]
        assert 0 < edit["confidence"] <= 1
        text = text[: edit["start"]] + edit["new"] + text[edit["end"] :]
    assert text == answer["text"]


def test_what_is_learnt_is_used_at_once_and_only_in_its_context(server):
    for mt in ("Abre el quux ahora.", "Cierra el quux hoy."):
        server.post("learn", mt=mt, post_edit=mt.replace("quux", "panel"), context="shop")
    mt = "Puedes mover el quux."
    assert "panel" in server.post("correct", mt=mt, context="shop")["text"]
    assert "panel" in server.post("complete", mt=mt, prefix="Puedes m", context="shop")["text"]
    batch = server.post("correct-batch", segments=[{"mt": mt}], context="shop")
    assert "panel" in batch["corrections"][0]["text"]
    assert "panel" not in server.post("correct", mt=mt)["text"]


def test_retuning_on_the_log_changes_completions_and_outlasts_a_restart(server):
    assert "Confirm more" in server.client.post("/api/retune").json()["error"]
    # A translator who wants the MT left alone, which the model was not tuned for.
    pairs = sample("test")[:FEWEST_RECORDS]
    sides = ("\n".join(pair[side] for pair in pairs).encode() for side in (0, 2))
    job = server.upload("a.mt", *sides, context="shop").json()["id"]
    for position, pair in enumerate(pairs):
        visit = {"id": "1", "text": pair.mt}
        server.client.put(f"/api/jobs/{job}/segments/{position}/confirmation", json=visit)

    def completions():
        return [server.post("complete", **one, prefix="")["text"] for one in SEGMENTS[:8]]

    before, result, after = completions(), server.post("retune"), completions()
    assert (result["records"], result["adopted"]) == (len(pairs), True)
    assert result["hter_after"] < result["hter_before"]
    server.stop()
    server.start()
    assert completions() == after != before


def test_any_prefix_is_completed(server):
    for prefix in ("", "El acc", "Zzyzx 🙂 <b", " "):
        answer = server.post("complete", **SEGMENTS[1], prefix=prefix)
        assert answer["text"].startswith(prefix)
        assert answer["text"].endswith("documentos.")
        assert 1 <= len(answer["suggestions"]) <= 4


def test_validated_spans_are_kept_and_deleted_ones_go(server):
    text = "Zzyzx mal mal necesita sobra acceso"
    spans = {
        word: {"start": text.find(word), "end": text.find(word) + len(word)}
        for word in text.split()
    }
    kept = ["Zzyzx", "necesita", "acceso"]
    answer = server.post(
        "revise",
        **SEGMENTS[1],
        text=text,
        validated=[spans[word] for word in kept],
        deleted=[spans["sobra"]],
    )
    fixed = [answer["text"][span["start"] : span["end"]] for span in answer["validated"]]
    assert " ".join(fixed).split() == kept
    assert "necesita acceso" in answer["text"]
    assert "mal" not in answer["text"]


def test_alternatives_are_for_the_word_at_the_offset(server):
    found = server.post("alternatives", **SEGMENTS[0], offset=10)["alternatives"]
    assert {SEGMENTS[0]["mt"][one["start"] : one["end"]] for one in found} == {"Vuestro"}
    assert "tu" in [one["text"] for one in found]
    assert server.post("alternatives", **SEGMENTS[0], offset=999) == {"alternatives": []}


def test_bad_questions_are_answered_in_a_sentence(server):
    too_long = '"' + "a" * (MAX_SEGMENT_CHARACTERS + 1) + '"'
    too_many = ",".join(['{"mt":"a"}'] * (MAX_BATCH_SEGMENTS + 1))
    for route, body, named in [
        ("correct", "{", "JSON"),
        ("correct", '{"mt": 3}', "mt"),
        ("correct", '{"mt": "a", "src": "b"}', "src"),
        ("correct", r'{"mt": "\ud800"}', "mt"),
        ("correct", f'{{"mt": {too_long}}}', "at most 10000"),
        ("correct-batch", f'{{"segments": [{too_many}]}}', "at most 500"),
        ("learn", '{"mt": "a", "post_edit": "b", "context": " "}', "context"),
        ("revise", '{"mt": "a", "text": "a", "deleted": [{"start": 0, "end": 9}]}', "span"),
    ]:
        response = server.client.post(
            f"/api/{route}", content=body, headers={"content-type": "application/json"}
        )
        assert response.status_code == 422, body[:50]
        assert named in response.json()["error"]
        assert len(response.text) < 200


@pytest.mark.parametrize("declared", [True, False])
def test_a_large_body_is_refused_whether_or_not_its_length_is_declared(server, declared):
    body = b" " * MAX_BODY_BYTES + b'{"mt": "a"}'
    response = server.client.post(
        "/api/correct",
        content=body if declared else iter([body]),
        headers={"content-type": "application/json"},
    )
    assert response.status_code == 413
    assert "2 MB" in response.json()["error"]
