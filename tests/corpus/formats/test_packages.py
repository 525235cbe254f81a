import gzip
import io
import struct
import tracemalloc
import zipfile

import pytest
from user_files import mend, rewritten, saved, triples

from ape.corpus.document import InputFile
from ape.corpus.files import unpacked
from ape.corpus.formats import open_document
from ape.corpus.languages import Languages
from ape.corpus.location import Location
from ape.corpus.scope import Scope
from ape.errors import ApeError


def job(language, target="Feile"):
    unit = f'<trans-unit id="1"><source>file</source><target>{target}</target></trans-unit>'
    return f'<xliff><file target-language="{language}">{unit}</file></xliff>'


def package(members, method=zipfile.ZIP_DEFLATED):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", method) as archive:
        for name, content in members.items():
            with archive.open(name, "w", force_zip64=name.endswith("mqxliff")) as member:
                member.write(content.encode())
    return output.getvalue()


@pytest.mark.parametrize("name", ["a.sdlppx", "a.mqxlz", "a.xlz"])
def test_a_package_comes_back_as_one(name):
    edited = {"de/ä.sdlxliff": job("de"), "document.mqxliff": job("de-DE", "die Feile")}
    others = {"fr/a.sdlxliff": job("fr"), "Versions/1/a.mqxliff": job("de"), "a.sdlproj": "Feile"}
    output = rewritten(name, package(edited | others), scope=Scope(Languages("de")))
    with zipfile.ZipFile(io.BytesIO(output)) as archive:
        found = [(member, archive.read(member).decode()) for member in archive.namelist()]
    assert found == [*((member, mend(text)) for member, text in edited.items()), *others.items()]


def test_a_package_in_another_language_is_refused():
    members = {"en/a.sdlxliff": job("", ""), "fr/a.sdlxliff": job("fr")}
    with pytest.raises(ApeError, match="in the language 'fr', but"):
        rewritten("a.sdlppx", package(members), scope=Scope(Languages("de")))


def test_two_states_of_a_package_are_learnt_from(tmp_path):
    before, after = (
        saved(tmp_path, name, package({"a.xlf": job("de", a), "b.xlf": job("de", b)}))
        for name, a, b in (("a.sdlppx", "a1", "b1"), ("a.sdlrpx", "a2", "b2"))
    )
    assert triples(f"mt={before},pe={after}") == [("a1", "a2", "file"), ("b1", "b2", "file")]


@pytest.mark.parametrize("path", ["../a.xlf", "/a.xlf", "a/../../b", "..\\a", "C:\\a.xlf"])
def test_a_path_that_leaves_the_archive_is_refused(path):
    with pytest.raises(ApeError, match="leaves the archive"):
        rewritten("a.xlz", package({"a.xlf": job("de"), path: ""}))


def test_nothing_is_unpacked_past_the_limit():
    large = " " * (16 << 20)
    honest = package({"a.xlf": large})
    false_size = honest.replace(struct.pack("<I", len(large)), struct.pack("<I", 100))
    unbounded = package({"a.xlf": large}, zipfile.ZIP_BZIP2)
    packed = gzip.compress(large.encode(), 1)
    tracemalloc.start()
    for data, message in ((honest, "limit of 1 MB"), (false_size, "damaged")):
        with pytest.raises(ApeError, match=message):
            open_document(InputFile("a.xlz", data, Location.parse("a.xlz"), limit=1 << 20))
    with pytest.raises(ApeError, match="not packed with Deflate"):
        open_document(InputFile("a.xlsx", unbounded, Location.parse("a.xlsx")))
    with pytest.raises(ApeError, match="limit of 1 MB"):
        unpacked(packed, "a.gz", 1 << 20)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 6 << 20
