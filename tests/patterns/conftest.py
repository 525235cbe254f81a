import pytest

from ape import PostEditor
from ape.model.empty import ensure_model


@pytest.fixture(scope="session")
def empty_models(tmp_path_factory):
    return tmp_path_factory.mktemp("languages")


@pytest.fixture
def taught(empty_models, tmp_path):
    """An editor that has started from nothing, and has learnt these (MT, post-edit)."""

    def teach(language, pairs):
        ensure_model(empty_models / language, language)
        (tmp_path / language).symlink_to(empty_models / language)
        editor = PostEditor.load(tmp_path / language, threads=1)
        for pair in pairs:
            editor.learn(*pair)
        return editor

    return teach
