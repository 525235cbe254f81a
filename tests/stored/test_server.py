"""A database that the released server wrote gives the answers that it gave then."""

import json
import zipfile
from pathlib import Path

from servers import Server


def contains(new, old):
    """Answers may have gained fields."""
    if isinstance(old, dict):
        return all(contains(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(contains, new, old))
    return new == old


def test_a_database_of_format_1_opens_whole_and_can_be_worked_on(sample_model, tmp_path):
    with zipfile.ZipFile(Path(__file__).with_name("server-1.zip")) as archive:
        archive.extractall(tmp_path)
    (tmp_path / "model").symlink_to(sample_model)
    answers = json.loads((tmp_path / "answers.json").read_text())
    with Server(tmp_path / "model") as server:
        for path, old in answers.items():
            new = server.client.get(f"/api/{path}").raise_for_status().text
            if path.endswith(("/file", "/log", ".csv")):
                assert new == old.replace("<target>Una", '<target state="translated">Una'), path
            else:
                assert contains(json.loads(new), json.loads(old)), path
        (job,) = (job["id"] for job in json.loads(answers["jobs"]) if job["name"] == "kite.xlf")
        visit = {"id": "new", "tab": "new", "base": "Vale", "text": "De acuerdo"}
        server.client.put(f"/api/jobs/{job}/segments/1/confirmation", json=visit)
        assert ">De acuerdo</target>" in server.client.get(f"/api/jobs/{job}/file").text
