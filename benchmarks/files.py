"""Time and memory of reading and rewriting each format, by size, with a stand-in for the model.

python benchmarks/files.py [MEGABYTES...] [--only FORMAT...] [--tree FILES...]
"""

import argparse
import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from ape.corpus.inputs import open_input
from ape.corpus.languages import Languages
from ape.corpus.location import Location
from ape.corpus.rewrite import Rewriter
from ape.corpus.scope import Scope
from ape.corpus.tree import TreeRewriter

TEXT = "No se ha podido abrir el fichero número # porque otro programa lo está usando."
SOURCE = "File number # could not be opened, because another program is using it."
STATE = '{"stringUnit": {"state": "needs_review", "value": "TEXT"}}'
# The head, an entry and the foot of a file.
SHAPES = {
    "xlf": (
        '<xliff><file target-language="es"><body>',
        '<trans-unit id="#"><source>SOURCE</source><target>TEXT</target></trans-unit>\n',
        "</body></file></xliff>",
    ),
    "po": ("", '#, fuzzy\nmsgid "SOURCE"\nmsgstr "TEXT"\n\n', ""),
    "xml": ("<resources>", '<string name="k#">TEXT</string>\n', "</resources>"),
    "strings": ("", '"k#" = "TEXT";\n', ""),
    "xcstrings": (
        '{"strings": {',
        f'"SOURCE": {{"localizations": {{"es": {STATE}}}}},\n',
        '"": {}}, "sourceLanguage": "en"}',
    ),
    "properties": ("", "k# = TEXT\n", ""),
    "json": ("{", '"k#": "TEXT",\n', '"z": ""}'),
    "yml": ("es:\n", "  k#: TEXT\n", ""),
    "ts": (
        "<TS><context><name>c</name>",
        '<message><source>SOURCE</source><translation type="unfinished">TEXT</translation>'
        "</message>\n",
        "</context></TS>",
    ),
    "resx": ("<root><resheader/>", '<data name="k#"><value>TEXT</value></data>\n', "</root>"),
    "ftl": ("", "k# = TEXT\n", ""),
    "md": ("", "TEXT *Vuelva* a intentarlo.\n\n", ""),
    "html": ("<html><body>", "<p>TEXT <b>Vuelva</b> a intentarlo.</p>\n", ""),
    "srt": ("", "#\n00:00:01,000 --> 00:00:02,000\nTEXT\n\n", ""),
    "vtt": ("WEBVTT\n\n", "00:01.000 --> 00:02.000\nTEXT\n\n", ""),
}


def write_file(path: Path, size: float) -> None:
    head, entry, foot = SHAPES[path.suffix[1:]]
    entry = entry.replace("TEXT", TEXT).replace("SOURCE", SOURCE).replace("#,", "\0")
    with path.open("w", encoding="utf-8") as file:
        file.write(head)
        for number in range(int(size / len(entry))):
            file.write(entry.replace("#", str(number)).replace("\0", "#,"))
        file.write(foot)


def measure(path: Path) -> tuple[int, float, int]:
    """Segments, processor seconds and peak megabytes. One segment in ten is changed."""
    rewriter = Rewriter(
        lambda segments, _: [s.text.replace("0 porque", "0, ya que") for s in segments],
        Scope(Languages("es")),
    )
    started = time.process_time()
    if path.is_dir():
        TreeRewriter(rewriter, Location(path), None).write_to(path.with_name("out"), False)
    else:
        with open_input(str(path)) as stream:
            sum(map(len, rewriter.rewrite(stream)))
    assert rewriter.tally.changed
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
    return rewriter.tally.seen, time.process_time() - started, peak


def report(label: str, path: Path) -> None:
    with ProcessPoolExecutor(1) as fresh:
        segments, seconds, peak = fresh.submit(measure, path).result()
    print(f"{label:22} {segments:>10,} segments {seconds:8.1f} s {peak:>7,} MB", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("megabytes", nargs="*", type=float)
    parser.add_argument("--only", nargs="+", default=list(SHAPES))
    parser.add_argument("--tree", nargs="+", type=int, default=[])
    arguments = parser.parse_args()
    for ending in arguments.only:
        for megabytes in arguments.megabytes:
            with tempfile.TemporaryDirectory() as folder:
                write_file(path := Path(folder, f"a.{ending}"), megabytes * 1e6)
                report(f"{ending}, {megabytes:g} MB", path)
    for count in arguments.tree:
        with tempfile.TemporaryDirectory() as folder:
            for number in range(count):
                path = Path(folder, "in", str(number // 100))
                path.mkdir(parents=True, exist_ok=True)
                write_file(path / f"{number}.{arguments.only[number % len(arguments.only)]}", 2000)
            report(f"{count:,} files of 2 kB", Path(folder, "in"))


if __name__ == "__main__":
    main()
