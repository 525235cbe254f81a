"""The MT engine in front of a model, for clients that send only source text."""

import time
from collections import Counter
from collections.abc import Sequence

import anyio

from ape.engines.engine import Engine, EngineError
from ape.server.masks import Masks, tags_and_placeholders, untranslatable_html

# Weblate waits for 20 seconds, and should get to show the reason.
TIMEOUT_SECONDS = 15.0
_CALLS_AT_ONCE = 8


class Upstream:
    def __init__(self, engine: Engine, source: str, target: str) -> None:
        self._engine, self._source, self._target = engine, source, target
        # Threads of its own, so that a slow engine does not hold up the other routes.
        self._limiter = anyio.CapacityLimiter(_CALLS_AT_ONCE)

    async def translate(self, texts: Sequence[str], is_html: bool = False) -> list[str]:
        try:
            with anyio.fail_after(TIMEOUT_SECONDS):
                return await anyio.to_thread.run_sync(
                    self._translate, texts, is_html, abandon_on_cancel=True, limiter=self._limiter
                )
        except TimeoutError:
            raise EngineError(
                f"The MT engine gave no answer within {TIMEOUT_SECONDS:g} seconds."
            ) from None

    def _translate(self, texts: Sequence[str], is_html: bool) -> list[str]:
        """Where the engine damaged code, it is asked again with the code masked."""
        deadline = time.monotonic() + TIMEOUT_SECONDS

        def ask(asked: Sequence[str]) -> list[str]:
            left = deadline - time.monotonic()
            return self._engine.translate(asked, self._source, self._target, is_html, left)

        mts = ask(texts)
        # An engine that reads HTML may rightly translate an attribute, as in a link's title.
        keeps_tags = not (is_html and self._engine.reads_html)
        again = {}
        for at, (text, mt) in enumerate(zip(texts, mts, strict=True)):
            spans = _code(text, is_html, keeps_tags)
            wanted = Counter(text[start:end] for start, end in spans)
            if any(mt.count(code) < count for code, count in wanted.items()):
                masks = Masks(text)
                again[at] = masks, masks.hide(text, spans)
        answers = ask([masked for _, masked in again.values()])
        for (at, (masks, masked)), answer in zip(again.items(), answers, strict=True):
            mts[at] = masks.restore(masked, answer) or mts[at]
        return mts


def _code(text: str, is_html: bool, with_tags: bool) -> list[tuple[int, int]]:
    elements = list(untranslatable_html(text)) if is_html else []
    others = [
        (code.start, code.end)
        for code in tags_and_placeholders(text)
        if (with_tags or not code.text.startswith("<"))
        and not any(start < code.end and code.start < end for start, end in elements)
    ]
    return sorted(elements + others)
