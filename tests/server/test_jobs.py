import gzip
import io
import itertools
import sqlite3

import openpyxl
import pytest
from small_models import sample

from ape.corpus.read import read_corpus
from ape.editor import PostEditor
from ape.errors import ApeError
from ape.server.store import Store

XLIFF = """<xliff version="1.2"><file original="a" source-language="en" target-language="es"><body>
<trans-unit id="u1"><source>The <g id="1">red</g> house</source><target>La <g id="1">roja</g> casa</target></trans-unit>
<trans-unit id="u2"><source>Done</source><target state="final">Hecho</target></trans-unit>
</body></file></xliff>
"""  # noqa: E501


def send(server, job, position, kind="confirmation", **visit):
    return server.client.put(
        f"/api/jobs/{job}/segments/{position}/{kind}", json={"id": "v"} | visit
    )


def downloaded(server, job):
    return server.client.get(f"/api/jobs/{job}/file").content


def segments(server, job):
    return server.client.get(f"/api/jobs/{job}").json()["segments"]


@pytest.mark.parametrize(
    ("name", "text", "encoding", "options"),
    [
        ("a.txt", "\r\ncasa\r\notro", "utf-16", ""),
        ("a.csv", "Inglés;Motor\nhouse;casa\nother;otro\n", "cp1252", "mt=Motor,encoding=cp1252"),
        ("a.jsonl", '{"src": "house", "mt": "casa", "n": 1.50}\n', "utf-8", ""),
        ("a.po", '#, fuzzy\nmsgid "house"\nmsgstr "casa"\n', "utf-8", ""),
    ],
)
def test_a_file_comes_back_with_only_its_confirmed_text_changed(
    server, name, text, encoding, options
):
    job = server.upload(name, text.encode(encoding), options=options).json()["id"]
    send(server, job, 0, "draft", text="borrador").raise_for_status()
    assert downloaded(server, job) == text.encode(encoding)
    send(server, job, 0, text="hogar").raise_for_status()
    wanted = text.replace("casa", "hogar").replace("#, fuzzy\n", "")
    assert downloaded(server, job) == wanted.encode(encoding)


def test_workbooks_and_packed_files_come_back_as_such(server):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Source", "MT"])
    book.active.append(["house", "casa"])
    book.save(content)
    job = server.upload("a.xlsx", content.getvalue()).json()["id"]
    send(server, job, 0, text="hogar")
    assert openpyxl.load_workbook(io.BytesIO(downloaded(server, job))).active["B2"].value == "hogar"
    job = server.upload("a.mt.gz", gzip.compress(b"\ncasa\n"), b"\nhouse\n").json()["id"]
    assert [segment["source"] for segment in segments(server, job)] == ["house"]
    send(server, job, 0, text="hogar")
    assert gzip.decompress(downloaded(server, job)) == b"\nhogar\n"


def test_a_text_that_the_file_cannot_hold_is_refused_at_once(server):
    job = server.upload("a.xlf", XLIFF.encode()).json()["id"]
    assert [segment["kind"] for segment in segments(server, job)] == ["mt", "confirmed"]
    assert "tag" in send(server, job, 0, text="La casa roja").json()["error"]
    assert server.log(job) == []
    send(server, job, 0, text="La casa & <g1>roja</g1>").raise_for_status()
    assert b'"translated">La casa &amp; <g id="1">roja</g></target>' in downloaded(server, job)


def test_files_that_cannot_be_opened_say_why(server):
    for response, reason in [
        (server.upload("a.txt", b""), "nothing to edit"),
        (server.upload("a.xlf", XLIFF[:150].encode()), "a.xlf"),
        (server.upload("a.csv", b"x,y\n1,2\n"), "no column"),
        (server.upload("a.txt", b"a\n", options="colour=red"), "not an option"),
        (server.upload("a.mt", b"a\nb\n", b"a\n"), "2 lines"),
        (server.upload("a.txt", b"a\n" + b"b" * 10_001), "line 2"),
        (server.upload("a.txt", b"a\n" * 20_001), "20,000"),
        (server.upload("a.gz", gzip.compress(b" " * (33 << 20), 1)), "32 MB"),
    ]:
        assert response.status_code == 422
        assert reason in response.json()["error"]
    assert server.client.get("/api/jobs").json() == []


def test_the_log_adds_up_the_visits_and_is_a_corpus(server, tmp_path):
    job = server.upload("a.mt", b"casa\notro\n", b"house\nother\n").json()["id"]
    first = {"id": "1", "text": "ho", "active_ms": 700, "events": [{"ms": 600, "kind": "leave"}]}
    send(server, job, 0, "draft", **first)
    send(server, job, 0, "draft", **first)
    last = {"active_ms": 300, "events": [{"ms": 300, "kind": "confirm"}], "translator": "T1"}
    send(server, job, 0, **last, text="hogar", last_suggestion="hogaza")
    send(server, job, 0, "draft", text="late", active_ms=100)
    server.stop()
    server.start()
    assert segments(server, job)[0]["draft"] is None
    (record,) = server.log(job)
    assert record["events"] == [{"ms": 600, "kind": "leave"}, {"ms": 1000, "kind": "confirm"}]
    facts = [record[name] for name in ("active_ms", "translator", "last_suggestion", "shown")]
    assert facts == [1000, "T1", "hogaza", "corrected"]
    log = tmp_path / "log.jsonl"
    log.write_bytes(server.client.get(f"/api/jobs/{job}/log").content)
    assert [pair[:3] for pair in read_corpus(log)] == [("casa", "hogar", "house")]


def test_a_study_shows_half_raw_and_does_not_say_which(server):
    pair = sample("test")[0]
    sides = (f"{side}\n".encode() * 8 for side in (pair.mt, pair.source))
    job = server.upload("a.mt", *sides, is_study="true").json()["id"]
    assert {segment["mt"] for segment in segments(server, job)} == {None}
    starts = server.client.get(f"/api/jobs/{job}/suggestions", params={"position": list(range(8))})
    assert not any(start["edits"] for start in starts.json())
    for position in range(8):
        send(server, job, position, text=pair.pe)
    is_raw = [record["shown"] == "raw" for record in server.log(job)]
    assert is_raw == [start["text"] == pair.mt for start in starts.json()]
    assert sum(is_raw[:4]) == sum(is_raw[4:]) == 2


def test_a_segment_is_learnt_once_with_its_last_text_and_in_its_jobs_context(server):
    def learnt(context):
        return [entry[1:] for entry in PostEditor.load(server.model, context=context).learnt()]

    job = server.upload("a.mt", b"casa\n", b"house\n", context=" shop ").json()["id"]
    for text in ("hogaza", "hogaza", "hogar", "hogar"):
        send(server, job, 0, text=text).raise_for_status()
        assert learnt("shop") == [("casa", text, "house")]
    assert learnt("default") == []


def test_a_resource_file_gets_its_sources_by_key(server):
    files = {
        "file": ("es.json", b'{"a": "casa", "b": "", "c": "otro"}'),
        "sources": ("en.json", b'{"c": "other", "new": "new", "b": "door", "a": "house"}'),
    }
    job = server.client.post("/api/jobs", files=files).json()["id"]
    found = [(one["source"], one["kind"]) for one in segments(server, job)]
    assert found == [("house", "mt"), ("door", "empty"), ("other", "mt")]
    send(server, job, 1, text="puerta").raise_for_status()
    assert downloaded(server, job) == b'{"a": "casa", "b": "puerta", "c": "otro"}'
    assert (server.log(job), PostEditor.load(server.model).learnt()) == ([], [])


def test_a_file_in_another_language_says_how_to_open_it(server):
    german = XLIFF.replace('"es"', '"de"').encode()
    assert "lang=es" in server.upload("a.xlf", german).json()["error"]
    job = server.upload("a.xlf", german, options="lang=es").json()["id"]
    assert downloaded(server, job) == german


def test_only_an_opened_segment_without_mt_goes_to_the_engine(serve, tmp_path):
    sent = tmp_path / "sent"
    server = serve(engine=f"tee -a {sent}")
    catalogue = b'msgid "house"\nmsgstr ""\n\nmsgid "door"\nmsgstr ""\n'
    job = server.upload("a.po", catalogue).json()["id"]
    assert server.client.get(f"/api/jobs/{job}/file?unconfirmed=true").content == catalogue
    for _ in range(2):
        assert server.post(f"jobs/{job}/segments/1/opening")["segment"]["mt"] == "door"
    assert sent.read_text() == "door\n"
    send(server, job, 1, text="puerta").raise_for_status()
    server.stop()
    server.start()
    assert downloaded(server, job).endswith(b'msgid "door"\nmsgstr "puerta"\n')
    assert PostEditor.load(server.model).learnt()[0][1:] == ("door", "puerta", "door")

    failing = serve(engine="false").post(f"jobs/{job}/segments/0/opening")
    assert (failing["segment"]["kind"], "exit code 1" in failing["failure"]) == ("empty", True)


def test_the_work_saved_is_that_of_the_correction_before_it_was_learnt(server):
    pair = sample("test")[0]
    corrected = server.post("correct", mt=pair.mt, source=pair.source)["text"]
    changed = sum(a != b for a, b in zip(pair.mt.split(), corrected.split(), strict=True))
    job = server.upload("a.mt", f"{pair.mt}\n".encode(), f"{pair.source}\n".encode()).json()["id"]
    for text, before, after in [(pair.mt, 0, changed), (corrected, changed, 0)]:
        assert send(server, job, 0, text=text).json()["savings"] == {
            "before": before,
            "after": after,
        }
    assert changed


def test_no_text_that_a_tab_has_not_seen_is_lost(server):
    """Two tabs type and confirm in any order, each from what it loaded at the start."""
    for order in itertools.permutations([("a", "draft"), ("a", "confirmation"), ("b", "draft")]):
        job = server.upload("a.txt", b"casa\n").json()["id"]
        latest = {}
        for tab, kind in order:
            latest[tab] = f"{tab} {kind}"
            send(server, job, 0, kind, id=tab, tab=tab, text=latest[tab]).raise_for_status()
        (segment,) = segments(server, job)
        kept = [segment["draft"] or segment["post_edit"], *(r["text"] for r in segment["rivals"])]
        assert sorted(kept) == sorted(latest.values())
    seen = {"tab": "c", "base": segment["draft"] or segment["post_edit"], "text": "hogar"}
    assert not send(server, job, 0, **seen).json()["is_confirmed"]
    assert send(server, job, 0, **seen, seen=[segment["rivals"][0]["id"]]).json()["is_confirmed"]


def test_a_deleted_job_is_gone(server):
    job = server.upload("a.txt", b"casa\n").json()["id"]
    assert send(server, job, 1, text="x").status_code == 404
    send(server, job, 0, text="hogar")
    assert server.client.delete(f"/api/jobs/{job}").status_code == 204
    assert server.client.get(f"/api/jobs/{job}/file").status_code == 404
    assert Store(server.database).rows("SELECT * FROM visits") == []


def test_each_part_of_the_store_is_upgraded_and_never_downgraded(tmp_path):
    store = Store(tmp_path / "store")
    first = ["CREATE TABLE votes (a)", "INSERT INTO votes VALUES (1)"]
    second = ["ALTER TABLE votes ADD b DEFAULT 2"]
    store.add_tables("votes", [first])
    with pytest.raises(sqlite3.Error):
        store.add_tables("votes", [first, [*second, "nonsense"]])
    store.add_tables("votes", [first, second])
    assert [tuple(row) for row in store.rows("SELECT * FROM votes")] == [(1, 2)]
    with pytest.raises(ApeError, match="Upgrade ape"):
        store.add_tables("votes", [first])


def test_other_files_are_not_taken_for_the_store(tmp_path):
    (tmp_path / "text").write_text("not a database, " * 20)
    sqlite3.connect(tmp_path / "other").execute("CREATE TABLE theirs (a)")
    for name in ("text", "other"):
        before = (tmp_path / name).read_bytes()
        with pytest.raises(ApeError, match="Move it away"):
            Store(tmp_path / name)
        assert (tmp_path / name).read_bytes() == before
