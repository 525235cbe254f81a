"""The progress of `ape apply`, on one line of the terminal."""

import sys
import time


class Progress:
    def __init__(self, shown: bool) -> None:
        self.shown = shown
        self.segments = self.changed = 0
        self.started = time.monotonic()

    def __enter__(self) -> "Progress":
        return self

    def add(self, texts: list[str], corrected: list[str]) -> None:
        if self.shown:
            self.segments += len(texts)
            self.changed += sum(map(str.__ne__, texts, corrected))
            rate = self.segments / max(time.monotonic() - self.started, 1e-3)
            # The cursor goes back to the start, so that a warning overwrites the counter.
            sys.stderr.write(f"\x1b[K{self._counts()}, {rate:,.0f} a second\r")
            sys.stderr.flush()

    def __exit__(self, error_type: object, *_: object) -> None:
        if self.shown:
            sys.stderr.write("\x1b[K" if error_type else f"\x1b[K{self._counts()}.\n")

    def _counts(self) -> str:
        return f"{self.changed:,} of {self.segments:,} segments changed"
