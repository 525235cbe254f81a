import signal
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
# In a shell's background job SIGINT is ignored, and the commands under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def shared():
    """Third-party corpora and files beside the checkout. Tests that need them skip without."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("no third-party data in ../shared")
    return folder


@pytest.fixture(scope="session")
def sample_model(tmp_path_factory):
    """Trained on the shipped English-Spanish sample, with its sources."""
    from small_models import sample, train

    return train(tmp_path_factory.mktemp("sample"), sample("train"), sample("dev"), language="es")


@pytest.fixture(scope="session")
def empty_model(tmp_path_factory):
    """Has had nothing to learn: every post-edit equals its MT."""
    from small_models import as_pairs, sample, train

    rows = [(pair.pe, pair.pe) for pair in sample("train")[:40]]
    return train(tmp_path_factory.mktemp("empty"), as_pairs(rows))
