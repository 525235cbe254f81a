import pytest

from ape.interactive.assistant import Assistant
from ape.model.corrector import Corrector
from ape.model.loaded import Model
from ape.text.glossary import Glossary


@pytest.fixture(scope="session")
def model(sample_model):
    return Model.load(sample_model)


@pytest.fixture(scope="session")
def corrector(model):
    return Corrector(model, "final", Glossary())


@pytest.fixture(scope="session")
def assistant(corrector):
    return Assistant(corrector)
