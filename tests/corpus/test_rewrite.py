import gzip
import os
import threading
import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st
from user_files import mend, rewritten, saved, segments_of, stream_of, texts_of

from ape.corpus.document import InputFile
from ape.corpus.formats import open_document
from ape.corpus.inputs import BATCH, InputStream
from ape.corpus.lines import MAX_SEGMENT
from ape.corpus.location import Location
from ape.corpus.output import check_not_an_input, open_output
from ape.corpus.rewrite import Rewriter
from ape.errors import ApeError, ApeWarning

pytestmark = pytest.mark.filterwarnings("error::ape.errors.ApeWarning")


@pytest.mark.parametrize(
    ("content", "texts"),
    [
        ("\n\neins\n\nFeile", ["", "", "eins", "", "Feile"]),
        ("eins\rzwei\r\nFeile\r\n", ["eins\rzwei", "Feile"]),
        ("eins\u2028zwei\u0085Feile\n", ["eins\u2028zwei\u0085Feile"]),
        ("Feile\rzwei\r", ["Feile", "zwei"]),
        ("Feile\u00a0: 10\u202f000  €\tnet \n", ["Feile\u00a0: 10\u202f000  €\tnet "]),
        ("a < b &amp; ||| <s> Feile\n", ["a < b &amp; ||| <s> Feile"]),
        ("", []),
    ],
)
@pytest.mark.parametrize(
    ("codec", "mark"), [("utf-8", ""), ("utf-8", "\ufeff"), ("utf-16-be", "\ufeff")]
)
def test_lines_come_back_in_place(content, texts, codec, mark):
    data, expected = ((mark + text).encode(codec) for text in (content, mend(content)))
    assert texts_of("a.txt", data) == texts
    assert rewritten("a.txt", data) == expected
    document = open_document(InputFile("a.txt", data, Location(None)))
    assert document.write([mend(segment.text) for segment in document.segments]) == expected


@given(st.text(), st.sampled_from(["utf-8", "utf-16"]))
def test_any_text_passes_through_a_segment_a_line(text, codec):
    text = f"Start of text\n{text}".replace("\0", "") + "."
    assert len(texts_of("a.txt", text.encode(codec))) == text.count("\n") + 1


def test_gzip_is_unpacked():
    assert rewritten("a.gz", gzip.compress(b"Feile\n")) == b"Datei\n"


def test_a_code_page_is_found_late_in_a_file_and_kept():
    content = "Feile\n" * 100_000 + "Größe\n"
    with pytest.warns(ApeWarning, match="line 100001: .*cp1252"):
        output = rewritten("a.txt", content.encode("cp1252"), lambda t: t.replace("Feile", "Tür"))
    assert output == content.replace("Feile", "Tür").encode("cp1252")


@pytest.mark.parametrize(
    ("name", "content", "new", "reason"),
    [
        ("a.txt", b"a\nb\n", "two\nlines", "line 1 and 1 more: .*break the line"),
        ("a.txt,encoding=cp1252", b"a\n", "č", "a character that cp1252 lacks"),
    ],
)
def test_a_correction_that_cannot_be_written_is_dropped(name, content, new, reason):
    with pytest.warns(ApeWarning, match=reason):
        assert rewritten(name, content, lambda _: new) == content


def test_a_line_with_a_stray_byte_passes_through():
    content = "schöne Feile\nüber\n".encode() + b"gr\xfcne Feile\n"
    with pytest.warns(ApeWarning, match="line 3: left unchanged, since it is not valid utf-8"):
        assert rewritten("a.txt", content) == content.replace(b"Feile", b"Datei", 1)


def test_a_line_past_the_limit_is_refused():
    with pytest.raises(ApeError, match="line 2: a segment is longer"):
        rewritten("a.txt", "a\n" + "x" * (MAX_SEGMENT + 1))


def test_sources_go_with_their_lines():
    segments = segments_of("a.txt", "eins\nzwei\n\n", sources="one\r\ntwo".encode("utf-16"))
    assert [segment.source for segment in segments] == ["one", "two", None]


def test_unequal_sources_are_refused_before_any_work():
    seen = []
    with pytest.raises(ApeError, match=r"a\.txt has 5,000 lines, but sources has 4,999"):
        rewritten("a.txt", "x\n" * 5000, sources="y\n" * 4999, seen=seen)
    assert not seen


def test_a_pipe_gives_what_has_arrived_and_big_batches_when_it_can():
    read_end, write_end = os.pipe()
    with os.fdopen(read_end, "rb") as reader, os.fdopen(write_end, "wb", buffering=0) as writer:
        writer.write("eins\nzwö".encode()[:-1])
        stream = InputStream(reader, "pipe", Location(None))
        stream.find_encoding()
        batches = stream.batches()
        assert next(batches) == ["eins\n"]
        writer.write("ölf\n".encode()[1:] + b"x\n" * (BATCH + 5))
        full, rest = next(batches), next(batches)
        assert (full[0], len(full), len(rest)) == ("zwölf\n", BATCH, 6)


def test_a_file_gives_full_batches():
    sizes = [len(batch) for batch in stream_of(("x" * 99 + "\n") * (3 * BATCH + 1)).batches()]
    assert sizes == [BATCH, BATCH, BATCH, 1]


def test_memory_does_not_grow_with_the_input():
    def peak(lines):
        stream = stream_of(("x" * 99 + "\n") * lines)
        tracemalloc.start()
        for _ in Rewriter(lambda batch, _: [s.text for s in batch]).rewrite(stream):
            pass
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    assert peak(20 * BATCH) < 1.3 * peak(5 * BATCH)


def test_output_appears_whole_or_not_at_all(tmp_path):
    path = saved(tmp_path, "out.txt", "old")
    path.chmod(0o600)
    with pytest.raises(KeyboardInterrupt), open_output(path) as file:
        file.write(b"half")
        file.flush()
        raise KeyboardInterrupt
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])
    link = tmp_path / "link"
    link.symlink_to(path)
    with open_output(link) as file:
        file.write(b"new")
    assert (path.read_text(), path.stat().st_mode & 0o777, link.is_symlink()) == (
        "new",
        0o600,
        True,
    )


def test_output_is_packed_by_its_name(tmp_path):
    with open_output(tmp_path / "out.gz") as file:
        file.write(b"text")
    assert gzip.decompress((tmp_path / "out.gz").read_bytes()) == b"text"


def test_a_named_pipe_is_written_to(tmp_path):
    path, received = tmp_path / "pipe", []
    os.mkfifo(path)
    reader = threading.Thread(target=lambda: received.append(path.read_bytes()), daemon=True)
    reader.start()
    with open_output(path) as file:
        file.write(b"text")
    reader.join(10)
    assert received == [b"text"]


def test_a_missing_folder_is_a_clear_error(tmp_path):
    with pytest.raises(ApeError, match="cannot write it: No such"), open_output(tmp_path / "a/b"):
        pass


def test_an_input_is_known_under_any_name(tmp_path):
    path = saved(tmp_path, "in.txt", "text")
    (tmp_path / "link").hardlink_to(path)
    check_not_an_input(saved(tmp_path, "other", "text"), [path, tmp_path / "missing"])
    with path.open() as file:
        for output, given_input in [(tmp_path / "link", path), (path, file.fileno())]:
            with pytest.raises(ApeError, match="both input and output"):
                check_not_an_input(output, [given_input])
