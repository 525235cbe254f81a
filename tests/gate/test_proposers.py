import json
from random import Random

import numpy as np
from small_models import as_pairs, train
from typer.testing import CliRunner

from ape.cli.main import build_app
from ape.gate.candidates import Proposals
from ape.model import proposers
from ape.ragged import Ragged
from ape.text.edits import WordEdits


class Swaps:
    """Swaps the first two words, which no rule can do for words that it has not seen."""

    name = "swaps"

    def propose(self, batch):
        rows = np.flatnonzero(batch.mt.lengths > 1)
        places = np.array([(row, 0, 2) for row in rows], np.int32).reshape(-1, 3)
        return Proposals(WordEdits(places, Ragged.of(batch.mt[row][1::-1] for row in rows)))


def test_a_new_proposer_is_one_class_in_one_list(tmp_path, monkeypatch):
    monkeypatch.setattr(proposers, "PROPOSERS", [*proposers.PROPOSERS, Swaps()])
    random = Random(1)
    words = [["".join(random.choices("abcdefgh", k=6)) for _ in range(2)] for _ in range(200)]
    rows = [(f"{a} {b} und so weiter", f"{b} {a} und so weiter") for a, b in words]
    model = train(tmp_path, as_pairs(rows), rounds=0)
    (tmp_path / "new.mt").write_text("hagbed cafdeg und so weiter\n")
    arguments = ["apply", model, tmp_path / "new.mt", "--explain", "-o", tmp_path / "why.jsonl"]
    assert CliRunner().invoke(build_app(), list(map(str, arguments))).exit_code == 0
    (edit,) = json.loads((tmp_path / "why.jsonl").read_text())["edits"]
    assert (edit["new"], edit["systems"]) == ("cafdeg hagbed", ["swaps"])
