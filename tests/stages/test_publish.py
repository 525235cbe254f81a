import json
import shutil

import pytest
from small_models import sample, train

from ape.stages import publish
from ape.stages.pairs import save_pairs
from ape.stages.provenance import starting_point, write_provenance


@pytest.fixture(scope="module")
def bundles(tmp_path_factory):
    """A model that has learnt something, and one that has not."""
    folders = {}
    for name, count in (("good", 200), ("poor", 1)):
        folders[name] = tmp_path_factory.mktemp(name)
        model = train(folders[name], sample("train")[:count], sample("dev"), rounds=1)
        write_provenance(model, ["dump"], [name])
    return folders


def published(folder, current, bundle, dev=None):
    """The summary, and how many pairs the model in place has learnt from."""
    shutil.copytree(current / "model", folder / "model")
    save_pairs(folder / "dev", dev or sample("dev"))
    (folder / "summary.txt").touch()
    (dump := folder / "dumps/dump").mkdir(parents=True)
    (folder / "dumps/users-own").mkdir()
    publish.publish(bundle, folder, folder, folder / "model", [dump], 1, dump)
    assert (folder / "dumps/users-own").exists()
    manifest = json.loads((folder / "model/manifest.json").read_text())
    return (dump / "summary.txt").read_text(), manifest["data"]["pairs"]


def test_a_worse_model_does_not_replace_the_current_one(bundles, tmp_path):
    summary, pairs = published(tmp_path, bundles["good"], bundles["poor"])
    assert "The current one stays" in summary
    assert pairs == 200
    assert not (tmp_path / "model.previous").exists()


def test_a_better_model_does(bundles, tmp_path):
    assert published(tmp_path, bundles["poor"], bundles["good"])[1] == 200


def test_the_current_model_cannot_win_on_pairs_that_it_was_trained_on(bundles, tmp_path):
    summary, pairs = published(tmp_path, bundles["good"], bundles["poor"], sample("train")[1:50])
    assert "no segment that is new to the current model" in summary
    assert pairs == 1


def test_tuning_starts_from_a_model_only_if_all_its_dumps_are_still_there(bundles, tmp_path):
    model = bundles["good"] / "model"
    for names, contents, expected in [
        (["dump", "new"], ["grown", "x"], model),
        (["renamed"], ["good"], model),
        (["other"], ["x"], None),
    ]:
        write_provenance(tmp_path, names, contents)
        assert starting_point(model, tmp_path) == expected
    assert starting_point(tmp_path / "lost", tmp_path) is None
