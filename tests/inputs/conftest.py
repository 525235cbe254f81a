from random import Random

import pytest
from small_models import as_pairs, train

from ape import PostEditor
from ape.model.systems import SYSTEMS

FILLERS = "hier dort heute morgen bitte jetzt dann auch nur noch schon immer oft sehr gern"
CORRECTIONS = [
    ("links ||| recht", "links ||| rechts"),
    ("z.B.", "zum Beispiel"),
    ("file", "Datei"),
    ("Auto rotes", "rotes Auto"),
    ("Café", "Kaffee"),
    ("请关闭窗户", "请关闭窗口"),
    ("21.9", "21,9"),
    ("sagte", "rief"),
    ("Preis <s>20</s> 15 <unk> NULL",) * 2,
    ("Feld [X] und [X,1]",) * 2,
    ("(ja, gut)",) * 2,
    # What post-editors do, but no model may copy.
    ("10 mg", "20 mg"),
    ("Dosis", "Dosis 5"),
    ("Nummer 7", "Nummer"),
    ("Hallo {a}", "Hallo {b}"),
    ("Name %s", "Name"),
    ("fett", "<b>fett</b>"),
    ("<i>schräg</i> eins", "eins <i>schräg</i>"),
    ("<u>tief</u>", "</u>tief<u>"),
]


@pytest.fixture(scope="session")
def model(tmp_path_factory):
    """Has seen each correction a dozen times, in changing company."""
    random = Random(1)

    def in_company(sides):
        before, after = (random.sample(FILLERS.split(), random.randrange(3)) for _ in range(2))
        return [" ".join([*before, side, *after]) for side in sides]

    rows = [in_company(sides) for sides in CORRECTIONS * 12]
    return train(tmp_path_factory.mktemp("inputs"), as_pairs(rows))


@pytest.fixture(scope="session", params=SYSTEMS)
def editor(request, model):
    return PostEditor.load(model, system=request.param, threads=1)


@pytest.fixture(scope="session", params=SYSTEMS)
def idle_editor(request, empty_model):
    return PostEditor.load(empty_model, system=request.param, threads=1)
