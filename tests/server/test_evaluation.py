"""Polls, productivity and RYPT. The raters are scripts."""

import csv
import io
import sqlite3
from contextlib import closing

import pytest
from selenium.webdriver import Keys
from small_models import sample

from ape import PostEditor

PAIRS = sample("test")[:40]


def open_job(server, pairs=PAIRS, **fields):
    mts, sources = ("".join(f"{pair[side]}\n" for pair in pairs).encode() for side in (0, 2))
    return server.upload("job.txt", mts, sources, **fields).json()["id"]


def get(server, route, **query):
    return server.client.get(f"/api/{route}", params=query).raise_for_status().json()


def put(server, route, **body):
    return server.client.put(f"/api/{route}", json=body)


def table(server, route):
    content = server.client.get(f"/api/{route}").raise_for_status().content
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def confirm(server, job, position, translator, active_ms):
    visit = {"id": "v", "text": "texto", "translator": translator, "active_ms": active_ms}
    put(server, f"jobs/{job}/segments/{position}/confirmation", **visit).raise_for_status()


def test_a_poll_is_blind_and_counts_what_raters_meant(server):
    job, raw = open_job(server), {pair.mt for pair in PAIRS}
    assert get(server, f"jobs/{job}/poll") is None
    poll = server.post(f"jobs/{job}/poll")
    route, size, raw_places = f"polls/{poll['id']}/ballots", poll["segments"], []
    assert 15 < size < len(PAIRS)
    for rater in ("=one", "two"):
        while ballot := (turn := server.post(route, rater=rater))["task"]:
            assert set(turn) == {"done", "total", "task"}
            assert set(ballot) == {"id", "source", "first", "second"}
            assert job not in str(turn) + poll["id"]
            assert server.post(route, rater=rater) == turn
            (raw_place,) = (place for place in ("first", "second") if ballot[place] in raw)
            raw_places.append(raw_place)
            other = "second" if raw_place == "first" else "first"
            choice = {0: raw_place, 1: "uncertain"}.get(turn["done"], other)
            put(server, f"{route}/{ballot['id']}", choice=raw_place)
            assert put(server, f"{route}/{ballot['id']}", choice=choice).content == b""
    assert set(raw_places) == {"first", "second"}

    server.stop()
    server.start()
    result = get(server, f"jobs/{job}/poll")["result"]
    assert result["total"] == {"corrected": 2 * size - 4, "raw": 2, "uncertain": 2}
    assert result["agreements"] == [{"raters": ["=one", "two"], "segments": size, "kappa": 1}]
    votes = table(server, f"jobs/{job}/poll/votes.csv")
    assert [vote["rater"] for vote in votes] == ["'=one", "two"] * size
    assert [vote["preference"] for vote in votes[:6:2]] == ["raw", "uncertain", "corrected"]


def test_mistakes_are_refused_and_a_deleted_job_leaves_nothing(server):
    short = server.upload("short.txt", b"casa\n").json()["id"]
    assert "nothing to compare" in server.client.post(f"/api/jobs/{short}/poll").text
    job = open_job(server, PAIRS[:10])
    ballots = f"polls/{server.post(f'jobs/{job}/poll')['id']}/ballots"
    server.post(f"jobs/{job}/rypt")
    assert "no judgments" in server.client.post(f"/api/jobs/{job}/rypt/tuning").text
    for kind in ("poll", "rypt"):
        assert server.client.post(f"/api/jobs/{job}/{kind}").status_code == 422
        assert server.client.post(f"/api/jobs/lost/{kind}").status_code == 404
    assert server.client.post(f"/api/{ballots}", json={"rater": " "}).status_code == 422
    assert put(server, f"{ballots}/lost", choice="first").status_code == 404
    assert put(server, f"jobs/{job}/rypt/answers/0", rater="a", labels=[]).status_code == 422
    assert put(server, f"jobs/{job}/rypt/answers/9999", rater="a", labels=[]).status_code == 404
    assert put(server, "productivity/quality", translator="a", score=-1, level=1).status_code == 422

    server.post(ballots, rater="a")
    question = get(server, f"jobs/{job}/rypt/question", rater="a")["task"]
    labels = ["yes"] * len(question["alternatives"])
    put(server, f"jobs/{job}/rypt/answers/0", rater="a", labels=labels).raise_for_status()
    assert get(server, f"jobs/{job}/rypt/question", rater="b")["task"]["number"] == 1
    server.client.delete(f"/api/jobs/{job}").raise_for_status()
    with closing(sqlite3.connect(server.database)) as database:
        for name in ("poll_segments", "ballots", "rypt_segments", "rypt_judgments"):
            assert not database.execute(f"SELECT * FROM {name}").fetchall()


def test_productivity_comes_from_the_timings_of_studies(server):
    lines = b"uno, dos, tres, cuatro, cinco.\n" * 4
    study = server.upload("=study.txt", lines, is_study=True).json()["id"]
    for position in range(4):
        confirm(server, study, position, "a", 0)
    for record in server.log(study):
        confirm(server, study, record["position"], "a", 9000 if record["shown"] == "raw" else 6000)
    confirm(server, server.upload("other.txt", lines).json()["id"], 0, "a", 99_000)
    put(server, "productivity/quality", translator="a", score=3, level=2)
    result = get(server, "productivity")
    (translator,) = result["translators"]
    assert translator["raw"] == {"segments": 2, "words_per_hour": pytest.approx(2000)}
    assert result["weighted_gain"] == pytest.approx(50)
    (row,) = table(server, "productivity/translators.csv")
    assert float(row["corrected_words_per_hour"]) == pytest.approx(3000)
    assert [row["job"] for row in table(server, "productivity/timings.csv")] == ["'=study.txt"] * 4


def test_judgments_rerank_and_tune(server):
    """The rater accepts the MT's own words and nothing else."""
    pairs = [pair for pair in PAIRS if pair.mt[0].isalpha()][:6]
    job = open_job(server, pairs)
    route, judged = f"jobs/{job}/rypt", 0
    total = server.post(route)["total"]

    def highlighted(text):
        return [text["words"][at] for at in text["positions"]]

    while question := get(server, f"{route}/question", rater="a")["task"]:
        wanted = highlighted(question["mt"])
        labels = ["yes" if highlighted(one) == wanted else "no" for one in question["alternatives"]]
        assert len(wanted) <= 4 and len(labels) <= 10
        put(server, f"{route}/answers/{question['number']}", rater="a", labels=labels)
        judged += len(labels)
    assert get(server, route) == {"done": total, "total": total}
    judgments = table(server, f"{route}/judgments.csv")
    assert len(judgments) == judged
    assert all((row["input"] == row["output"]) == (row["label"] == "yes") for row in judgments)

    mts, sources = [pair.mt for pair in pairs], [pair.source for pair in pairs]

    def outputs(model):
        return [c.text for c in PostEditor.load(model, system="hiero").correct_many(mts, sources)]

    rows = table(server, f"{route}/reranked.csv")
    assert [row["reranked"] for row in rows] == mts
    assert [row["hiero"] for row in rows] == outputs(server.model) != mts
    tuned = server.post(f"{route}/tuning")
    assert tuned["folder"] == f"{server.model}.rypt-1"
    assert sum(a == b for a, b in zip(outputs(tuned["folder"]), mts, strict=True)) >= 5


def test_uploaded_parses_decide_the_questions(server):
    job = server.upload("job.txt", b"la casa roja es muy grande\n").json()["id"]
    parses = {"parses": ("p.txt", b"(S (NP la casa roja es) (AP muy grande))\n")}
    server.client.post(f"/api/jobs/{job}/rypt", files=parses).raise_for_status()
    question = get(server, f"jobs/{job}/rypt/question", rater="a")["task"]
    assert question["mt"]["positions"] == [0, 1, 2, 3]


def test_a_study_in_the_browser(page, server):
    marked_up = [pair._replace(source=f"{pair.source} <b>x</b>") for pair in PAIRS[:6]]
    job = open_job(server, marked_up, is_study=True)
    for position in range(4):
        confirm(server, job, position, "<i>a</i>", 9000)
    page.visit("/evaluation.html")
    page.wait(page.find("#start-poll").is_displayed)
    page.find("#start-poll").click()
    poll_link = page.wait(lambda: page.find("#poll-link").text)
    page.find("#start-rypt button").click()
    rypt_link = page.wait(lambda: page.find("#rypt-link").text)

    def sign_in(link):
        page.browser.get(link)
        page.find("#rater").clear()
        page.find("#rater").send_keys("Rater 1", Keys.ENTER)
        wait_for_count(0)

    def wait_for_count(done):
        page.wait(lambda: page.text("#count").startswith(f"{done} of"))

    sign_in(poll_link)
    assert page.text("#source").endswith("<b>x</b>")
    assert page.text(".option mark")
    texts = page.texts(".option span")
    page.type("3")
    wait_for_count(1)
    page.find("#back").click()
    assert page.texts(".option span") == texts
    page.type("2" if texts[0] in {pair.mt for pair in PAIRS} else "1")
    page.wait(lambda: page.texts(".option span") != texts)
    for done in range(2, int(page.text("#count").split()[-1]) + 1):
        page.type("3")
        wait_for_count(done)
    assert page.find("#finished").is_displayed() and page.find("#back").is_displayed()

    sign_in(rypt_link)
    count = len(page.texts(".option"))
    page.type("n", "y" * (count - 1), Keys.ENTER)
    wait_for_count(1)
    labels = [row["label"] for row in table(server, f"jobs/{job}/rypt/judgments.csv")]
    assert sorted(labels) == ["no"] + ["yes"] * (count - 1)

    page.visit("/evaluation.html")
    page.wait(page.find("#votes").is_displayed)
    assert page.texts("#votes td")[:3] == ["Rater 1", "1", "0"]
    assert page.texts("#translators td")[0] == "<i>a</i>"
    page.find("#translators input").send_keys("4", Keys.TAB, "2", Keys.TAB)
    page.wait(lambda: page.text("#gain").endswith("%."))
    page.find("#tune").click()
    page.wait(lambda: "RYPT on the judged segments" in page.text("#tuned"))
