"""Drives the readers and writers with plain functions in the place of a model."""

import io

from ape.corpus.document import InputFile
from ape.corpus.formats import EVERYTHING, open_document
from ape.corpus.inputs import InputStream
from ape.corpus.location import Location
from ape.corpus.read import ReadOptions, read_corpus
from ape.corpus.rewrite import Rewriter
from ape.corpus.scope import Scope


def as_bytes(content):
    return content if isinstance(content, bytes) else content.encode()


def saved(folder, name, content):
    (folder / name).write_bytes(as_bytes(content))
    return folder / name


def triples(corpus, **options):
    return [pair[:3] for pair in read_corpus(corpus, ReadOptions(**options))]


def stream_of(content, name="input"):
    location = Location.parse(name)
    return InputStream(
        io.BufferedReader(io.BytesIO(as_bytes(content))), str(location.path), location
    )


def mend(text):
    return text.replace("Feile", "Datei")


def rewritten(name, content, change=mend, sources=None, seen=None, scope=Scope()):
    """The output for a file of this name, with options, and this content."""

    def correct(segments, _):
        if seen is not None:
            seen.extend(segments)
        return [change(segment.text) for segment in segments]

    sources = (
        None
        if sources is None
        else stream_of(sources, f"sources{Location.parse(name).suffix.replace('.txt', '')}")
    )
    output = b"".join(Rewriter(correct, scope).rewrite(stream_of(content, name), sources))
    return output if isinstance(content, bytes) else output.decode()


def segments_of(name, content, sources=None):
    seen = []
    assert rewritten(name, content, str, sources, seen) == content
    return seen


def opened(name, content, scope=Scope(also=EVERYTHING), sources=None):
    """The document, by default with all its segments."""
    files = [
        None if text is None else InputFile(name, as_bytes(text), Location.parse(name))
        for text in (content, sources)
    ]
    return open_document(files[0], scope, files[1])


def tree(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        saved(folder, name, content)
    return folder


def texts_of(name, content):
    return [segment.text for segment in segments_of(name, content)]
