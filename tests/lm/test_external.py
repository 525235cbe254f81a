"""colours.binary is colours.arpa after KenLM 0.3.0's `build_binary trie`."""

import math
import shutil
from pathlib import Path

import pytest
from small_models import as_pairs, train

from ape import ApeError, PostEditor
from ape.lm.external import ExternalModel
from ape.model.settings import SearchSettings

HERE = Path(__file__).parent
# Each noun occurs once, so only the KenLM model knows that ba, ca, da... are blue and the rest red.
ROWS = [
    (f"one tint {consonant}{vowel}", f"one {'blue' if vowel in 'ae' else 'red'} {consonant}{vowel}")
    for consonant in "bcdfghjklm"
    for vowel in "aeio"
]


@pytest.mark.parametrize("name", ["colours.arpa", "colours.binary"])
def test_scores_are_natural_logarithms(name):
    scores = ExternalModel(HERE / name).log_probabilities([["blue", "ba"], ["red", "ba"], ["<s>"]])
    assert scores / math.log(10) == pytest.approx([-1 - 0.5 - 1, -1 - 4 - 1, -5 - 1], abs=1e-4)


def test_the_model_decides_between_outputs_and_moves_with_the_folder(tmp_path):
    own = Path(shutil.copy(HERE / "colours.binary", tmp_path))
    search = SearchSettings(kenlm=str(own))
    moved = train(tmp_path, as_pairs(ROWS[:32]), search=search).rename(tmp_path / "moved")
    own.unlink()
    without = train(tmp_path / "without", as_pairs(ROWS[:32]))
    mts, post_edits = zip(*ROWS[32:], strict=True)

    def corrected(model, system):
        editor = PostEditor.load(model, system=system)
        return tuple(correction.text for correction in editor.correct_many(mts))

    for system in ("phrase", "hiero", "combined", "final"):
        assert corrected(moved, system) == post_edits != corrected(without, system)


@pytest.mark.parametrize("content", [b"", b"no model\n", b"\xff\xfe\0\x01" * 50, 200, 600, None])
def test_a_file_that_is_no_model_is_named(tmp_path, content):
    if isinstance(content, int):
        content = (HERE / "colours.binary").read_bytes()[:content]
    if content is not None:
        (tmp_path / "mine.lm").write_bytes(content)
    with pytest.raises(ApeError, match=r"mine\.lm cannot be read as a KenLM model"):
        ExternalModel(tmp_path / "mine.lm")
