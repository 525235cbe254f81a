"""What `ape apply` shows to a person: its progress, and its changes word by word."""

import os
import re
import sys
import time

from ape.corpus.document import Segment

_MARKS = {"kept": "{}", "removed": "[-{}-]", "added": "{{+{}+}}"}
_COLOURS = {"kept": "{}", "removed": "\x1b[31m{}\x1b[m", "added": "\x1b[32m{}\x1b[m"}
# A file's text must not break the line, or send commands to the terminal.
_CONTROL = re.compile("[\0-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")


def change_by_word(name: str, segment: Segment, text: str, on_terminal: bool) -> bytes:
    """One line, in the form `FILE:LINE: ID: kept [-removed-]{+added+}`."""
    from ape.report.diff import word_diff

    coloured = on_terminal and not os.environ.get("NO_COLOR")
    pieces = [
        (_COLOURS[kind] if coloured else "{}").format(_MARKS[kind].format(_escaped(piece)))
        for kind, piece in word_diff(segment.text, text)
    ]
    label = "" if segment.id == str(segment.line) else f"{segment.id}: "
    return f"{_escaped(f'{name}:{segment.line}: {label}')}{''.join(pieces)}\n".encode()


def _escaped(text: str) -> str:
    return _CONTROL.sub(lambda control: ascii(control[0])[1:-1], text)


class ProgressLine:
    """The count of segments so far, on one line of the terminal."""

    def __init__(self, shown: bool) -> None:
        self.shown = shown
        self.segments = self.changed = 0
        self.started = time.monotonic()

    def __enter__(self) -> None:
        pass

    def add(self, texts: list[str], corrected: list[str]) -> None:
        if self.shown:
            self.segments += len(texts)
            self.changed += sum(map(str.__ne__, texts, corrected))
            rate = self.segments / max(time.monotonic() - self.started, 1e-3)
            counts = f"{self.changed:,} of {self.segments:,} segments changed"
            # The cursor goes back to the start, so that a warning overwrites the counter.
            sys.stderr.write(f"\x1b[K{counts}, {rate:,.0f} a second\r")
            sys.stderr.flush()

    def __exit__(self, *_: object) -> None:
        if self.shown:
            sys.stderr.write("\x1b[K")
