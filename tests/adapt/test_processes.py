import json
import sqlite3
import subprocess
import sys
from contextlib import closing

from workflow_runs import APE, run

from ape import PostEditor

LEARNER = """
import sys
from ape import PostEditor

editor = PostEditor.load(sys.argv[1])
for number in range(int(sys.argv[3])):
    mt = f"El zorbo {sys.argv[2]} {number}"
    print(editor.learn(mt, mt.replace("zorbo", "quimbo")), mt, flush=True)
"""


def start(model, name, count):
    command = [sys.executable, "-c", LEARNER, model, name, str(count)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True)


def stored(model):
    with closing(sqlite3.connect(f"{model}.journal")) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
    return {f"{entry.id} {entry.mt}\n" for entry in PostEditor.load(model).learnt()}


def test_a_kill_loses_no_acknowledged_pair(model):
    for count in (1, 7, 20):
        with start(model, f"de {count}", 10**6) as process:
            acknowledged = [process.stdout.readline() for _ in range(count)]
            process.kill()
            acknowledged += process.stdout.readlines()
        assert {line for line in acknowledged if line.endswith("\n")} <= stored(model)
        assert all(acknowledged[:count])
    assert "quimbo" in PostEditor.load(model).correct("Otro zorbo", "Another").text


def test_two_processes_learn_at_once_and_a_third_follows(model):
    follower = PostEditor.load(model)
    assert "quimbo" not in follower.correct("Otro zorbo", "Another").text
    processes = [start(model, name, 40) for name in ("uno", "dos")]
    lines = [line for one in processes for line in one.communicate()[0].splitlines(True)]
    assert [one.returncode for one in processes] == [0, 0]
    assert len({line.split()[0] for line in lines}) == 80
    assert set(lines) == stored(model)
    assert "quimbo" in follower.correct("Otro zorbo", "Another").text


def test_the_commands_learn_explain_export_and_withdraw(model):
    folder, acme = model.parent, ["--context", "acme"]
    rows = "mt,pe\nUn zorbo rojo,Un quimbo rojo\nEl zorbo cae,El quimbo cae\nHola,\n"
    (folder / "today.csv").write_text(rows)
    (folder / "new.txt").write_text("Vimos otro zorbo\n")
    learn, apply = [*APE, "learn", "model", *acme], [*APE, "apply", "model/", "new.txt"]
    assert "2 learnt, 1 skipped" in run(folder, *learn, "today.csv").stderr
    again = run(folder, *learn, "today.csv", "--export", "learnt.jsonl")
    assert "0 learnt, 2 learnt before" in again.stderr
    exported = map(json.loads, (folder / "learnt.jsonl").read_text().splitlines())
    assert [(row["id"], row["pe"]) for row in exported] == [
        (1, "Un quimbo rojo"),
        (2, "El quimbo cae"),
    ]
    explained = json.loads(run(folder, *apply, *acme, "--explain").stdout)
    assert {example["line"] for example in explained["edits"][-1]["examples"]} == {1, 2}
    mistyped = run(folder, *apply, "--context", "acne")
    assert "zorbo" in mistyped.stdout
    assert "learnt nothing" in mistyped.stderr
    assert "no entry 9" in run(folder, *learn, "--withdraw", 1, "--withdraw", 9, code=1).stderr
    assert [entry.id for entry in PostEditor.load(model, context="acme").learnt()] == [2]
    assert not list(folder.glob("model.journal-*"))
