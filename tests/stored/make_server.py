"""Writes server-1.zip: a server's database, and the answers that it gave.

Run it with the ape of commit 7017d3f, and a model that this has trained on data/train:

    python make_server.py MODEL
"""

import json
import sys
import tempfile
import zipfile
from pathlib import Path

from fastapi.testclient import TestClient

from ape.server.app import create_app

HERE = Path(__file__).parent
XLIFF = """<xliff version="1.2"><file original="a" target-language="es"><body>
<trans-unit id="1"><source>Done</source><target state="final">Hecho</target></trans-unit>
<trans-unit id="2"><source>Empty</source><target/></trans-unit>
<trans-unit id="3"><source>A <g id="1">kite</g></source><target>Un <g id="1">cometa</g></target>
</trans-unit>
<trans-unit id="4"><source>OK</source><target>OK</target></trans-unit>
</body></file></xliff>
"""


def main(folder):
    (folder / "model").symlink_to(Path(sys.argv[1]).resolve())
    with TestClient(create_app(folder / "model"), base_url="http://localhost/api/") as client:

        def ask(method, path, **options):
            return client.request(method, path, **options).raise_for_status()

        def open_job(name, content, sources=None, **fields):
            files = {"file": (name, content)} | ({"sources": ("a.src", sources)} if sources else {})
            return f"jobs/{ask('POST', 'jobs', files=files, data=fields).json()['id']}"

        def save(job, position, kind, text):
            visit = {"id": "v", "text": text, "translator": "T1", "active_ms": 4000}
            visit["events"] = [{"ms": 4000, "kind": kind}]
            ask("PUT", f"{job}/segments/{position}/{kind}", json=visit)

        mts, sources = (
            b"".join((HERE / f"../../data/test.{side}").read_bytes().splitlines(True)[:8])
            for side in ("mt", "src")
        )
        study = open_job("study.txt", mts, sources, is_study="true", context="shop")
        for position in range(4):
            save(study, position, "confirmation", f"Texto {position}.")
        ask("PUT", "productivity/quality", json={"translator": "T1", "score": 2, "level": 3})
        ballots = f"polls/{ask('POST', f'{study}/poll').json()['id']}/ballots"
        ballot = ask("POST", ballots, json={"rater": "R1"}).json()["task"]["id"]
        ask("PUT", f"{ballots}/{ballot}", json={"choice": "first"})
        ask("POST", f"{study}/rypt")
        question = ask("GET", f"{study}/rypt/question", params={"rater": "R1"}).json()["task"]
        answer = {"rater": "R1", "labels": ["yes"] * len(question["alternatives"])}
        ask("PUT", f"{study}/rypt/answers/{question['number']}", json=answer)

        tagged = open_job("kite.xlf", XLIFF.encode())
        save(tagged, 0, "confirmation", "Una <g1>cometa</g1>")
        save(tagged, 1, "draft", "Vale")
        # Later versions read this format by its keys, but this one read it as lines.
        lines = open_job("es.properties", b"a=uno\nb=dos\n")
        save(lines, 1, "confirmation", "b=tres")

        paths = ["jobs", "productivity", f"{study}/poll", f"{study}/rypt"]
        paths += [f"{study}/poll/votes.csv", f"{study}/rypt/judgments.csv"]
        paths += [job + part for job in (study, tagged, lines) for part in ("", "/log", "/file")]
        answers = {path: ask("GET", path).text for path in paths}
    with zipfile.ZipFile(HERE / "server-1.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(folder / "model.server.sqlite", "model.server.sqlite")
        archive.writestr("answers.json", json.dumps(answers, indent=1))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
