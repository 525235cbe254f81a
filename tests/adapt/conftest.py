import pytest


def _linked(folder, model):
    """The journal lies beside the link, so the shared model stays without one."""
    (folder / "model").symlink_to(model)
    return folder / "model"


@pytest.fixture
def model(tmp_path, sample_model):
    return _linked(tmp_path, sample_model)


@pytest.fixture(params=["sample_model", "empty_model"])
def any_model(request, tmp_path):
    """One whose gate is on, and one that passes MT through."""
    return _linked(tmp_path, request.getfixturevalue(request.param))
