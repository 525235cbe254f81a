import pytest
from user_files import saved

from ape.cli.learn import learn
from ape.editor import PostEditor
from ape.errors import ApeError


def test_a_new_model_learns_from_two_versions_and_keeps_its_language(tmp_path):
    def versions(code):
        before = saved(tmp_path, f"raw.{code}.json", '{"a": "die Feile"}')
        after = saved(tmp_path, f"{code}.json", '{"b": "neu", "a": "die Datei"}')
        return f"mt={before},pe={after}"

    model = tmp_path / "model"
    with pytest.warns(match="no MT for it"):
        learn(model, versions("de"), lang="de")
    assert [entry[1:3] for entry in PostEditor.load(model).learnt()] == [("die Feile", "die Datei")]
    with pytest.raises(ApeError, match="'fr', but the model is for 'de'"):
        learn(model, versions("fr"))
