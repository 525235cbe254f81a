"""Learning from Weblate: the raw MT that was served, and the webhook that brings its post-edit."""

import base64
import hashlib
import hmac
import json
import re
import threading
import time
from collections.abc import Collection, Iterator, Sequence
from difflib import SequenceMatcher
from typing import Annotated

from pydantic import AwareDatetime, BaseModel, Field
from starlette.datastructures import Headers
from starlette.exceptions import HTTPException

from ape.editor import PostEditor
from ape.errors import ApeError
from ape.server.limits import SegmentText
from ape.server.store import Store

_CLOCK_TOLERANCE_SECONDS = 300
_KEPT_SECONDS = 365 * 24 * 3600
# Weblate names actions in English, whatever the user's language. Automatic translations, uploads
# and edits copied to repeats are left out: nobody has judged those here.
_SAVING = {
    *("Translation added", "Translation changed", "Translation approved"),
    *("Suggestion accepted", "Translation reverted", "Translation replaced"),
}
_DOUBTING = "Marked for edit"
# What Weblate sends in the place of a placeholder or tag that starts at this offset of the source.
_MASK = re.compile(r"\[X([0-9]{1,6})X *\]")

# `anchor` is the longest stretch without masks of a source that has some.
_FORMAT_1 = (
    """CREATE TABLE served_mt (
        context TEXT NOT NULL, source TEXT NOT NULL, anchor TEXT, mt TEXT NOT NULL,
        served_at REAL NOT NULL, PRIMARY KEY (context, source))""",
    "CREATE INDEX served_mt_by_age ON served_mt (served_at)",
    """CREATE TABLE weblate_strings (
        context TEXT NOT NULL, string TEXT NOT NULL, changed_at REAL NOT NULL,
        mt TEXT NOT NULL, post_edit TEXT, entry INTEGER, PRIMARY KEY (context, string))""",
)
_Forms = Annotated[list[SegmentText], Field(max_length=20)]


class WeblateChange(BaseModel):
    """`source` and `target` have a text for each plural form."""

    action: str
    timestamp: AwareDatetime
    source: _Forms = []
    target: _Forms = []
    translation: str = ""
    project: str = ""
    category: list[str] = []
    component: str = ""
    context: str = ""

    @property
    def concerns_a_post_edit(self) -> bool:
        return bool(self.source and self.target) and self.action in (*_SAVING, _DOUBTING)


def parse_secret(secret: str) -> bytes | None:
    if not secret.strip():
        return None
    try:
        key = base64.b64decode(secret.strip().removeprefix("whsec_"), validate=True)
    except ValueError:
        key = b""
    if not 24 <= len(key) <= 64:
        raise ApeError(
            "APE_WEBLATE_SECRET must be 24 to 64 bytes in base 64, as Weblate wants it. Make one "
            "with: export APE_WEBLATE_SECRET=$(openssl rand -base64 32)"
        )
    return key


def check_signature(key: bytes, headers: Headers, body: bytes) -> None:
    """As in Standard Webhooks. Weblate sends a fraction of a second too, but does not sign it."""
    seconds = headers.get("webhook-timestamp", "").partition(".")[0]
    signed = f"{headers.get('webhook-id', '')}.{seconds}.".encode("latin-1") + body
    wanted = b"v1," + base64.b64encode(hmac.digest(key, signed, hashlib.sha256))
    offers = headers.get("webhook-signature", "").encode("latin-1").split()
    if not any(hmac.compare_digest(offer, wanted) for offer in offers):
        raise HTTPException(
            401, "The signature is missing or wrong. Give the add-on the secret that ape has."
        )
    if not seconds.isdecimal() or abs(time.time() - float(seconds)) > _CLOCK_TOLERANCE_SECONDS:
        raise HTTPException(401, "The message is over five minutes off. Check both clocks.")


def code_asked_for(language: str, listed: Collection[str]) -> str | None:
    """The code under which Weblate asks for MT: it drops parts until it finds one listed."""
    parts = language.split("_")
    codes = ("-".join(parts[:kept]) for kept in range(len(parts), 0, -1))
    return next((code for code in codes if code in listed), None)


class ServedMt:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._learning = threading.Lock()
        store.add_tables("weblate", [_FORMAT_1])

    def remember(self, context: str, sources: Sequence[str], mts: Sequence[str]) -> None:
        now = time.time()
        rows = [
            (context, source, _anchor(source), mt, now)
            for source, mt in zip(sources, mts, strict=True)
        ]
        with self._store.transaction() as database:
            database.execute("DELETE FROM served_mt WHERE served_at < ?", [now - _KEPT_SECONDS])
            database.executemany("REPLACE INTO served_mt VALUES (?,?,?,?,?)", rows)

    def learn(self, editor: PostEditor, context: str, change: WeblateChange) -> int:
        """How many pairs were learnt. A string counts once, with its latest text."""
        editor, learnt = editor.in_context(context), 0
        place = [change.project, change.category, change.component, change.translation]
        with self._learning:
            for form, mt, post_edit in self._post_edits(context, change):
                string = json.dumps([*place, change.context, change.source, form])
                key = (context, string, change.timestamp.timestamp())
                text = None if change.action == _DOUBTING or not post_edit.strip() else post_edit
                learnt += self._replace(editor, key, mt, text, change.source[form])
        return learnt

    def _replace(
        self,
        editor: PostEditor,
        key: tuple[str, str, float],
        mt: str,
        post_edit: str | None,
        source: str,
    ) -> bool:
        query = "SELECT * FROM weblate_strings WHERE context = ? AND string = ?"
        entry = None
        for last in self._store.rows(query, *key[:2]):
            # Weblate's workers may deliver twice, or out of order.
            if last["changed_at"] >= key[2]:
                return False
            if (last["mt"], last["post_edit"]) == (mt, post_edit):
                entry = last["entry"]
            else:
                withdraw_if_learnt(editor, last["entry"], last["mt"], last["post_edit"])
        is_new = entry is None and post_edit is not None
        if post_edit is not None and is_new:
            entry = editor.learn(mt, post_edit, source)
        with self._store.transaction() as database:
            row = (*key, mt, post_edit, entry)
            database.execute("REPLACE INTO weblate_strings VALUES (?,?,?,?,?,?)", row)
        return is_new

    def _post_edits(self, context: str, change: WeblateChange) -> Iterator[tuple[int, str, str]]:
        """For each source form that was served: its number, its MT and its post-edit."""
        sources, targets = change.source, change.target
        for form, source in enumerate(sources):
            # A language with one form translates the plural.
            if len(targets) == 1 and form < len(sources) - 1:
                continue
            mt = self._served_for(context, source, targets)
            if mt is not None and len(targets) == len(sources):
                yield form, mt, targets[form]
            elif mt is not None:
                # The engine gave one of the language's forms, and was not wrong to.
                nearness = [SequenceMatcher(None, mt, text).ratio() for text in targets]
                yield form, mt, targets[nearness.index(max(nearness))]

    def _served_for(self, context: str, source: str, targets: Sequence[str]) -> str | None:
        """The raw MT, with Weblate's masks turned back into what they stood for."""
        rows = self._store.rows(
            "SELECT source, mt FROM served_mt WHERE context = ?1 AND "
            "(source = ?2 OR instr(?2, anchor)) ORDER BY source = ?2 DESC, served_at DESC",
            context,
            source,
        )
        for masked, mt in rows:
            if masked == source:
                return str(mt)
            hidden = _hidden_in(masked, source)
            # "Delete [X7X]" also fits "Delete all files", but a placeholder is in the post-edit.
            if hidden and all(any(one in text for text in targets) for one in hidden.values()):
                return _unmasked(mt, hidden)
        return None


def withdraw_if_learnt(editor: PostEditor, entry: int | None, mt: str, text: str | None) -> None:
    """In a journal that was started anew, the number may be another pair's."""
    for one in editor.learnt() if entry is not None else []:
        if (one.id, one.mt, one.post_edit) == (entry, mt, text):
            editor.withdraw(one.id)


def _anchor(source: str) -> str | None:
    stretches = _MASK.split(source)[::2]
    return max(stretches, key=len) if len(stretches) > 1 else None


def _hidden_in(masked: str, source: str) -> dict[str, str] | None:
    """What each mask's number stands for, if `masked` is `source` with masks."""
    parts = _MASK.split(masked)
    stretches, starts = parts[::2], [int(start) for start in parts[1::2]]
    ends = [
        following - len(stretch)
        for following, stretch in zip([*starts[1:], len(source)], stretches[1:], strict=True)
    ]
    hidden = {str(start): source[start:end] for start, end in zip(starts, ends, strict=True)}
    fits = starts[0] == len(stretches[0]) and all(hidden.values())
    return hidden if fits and _unmasked(masked, hidden) == source else None


def _unmasked(text: str, hidden: dict[str, str]) -> str:
    return _MASK.sub(lambda mask: hidden.get(mask[1], mask[0]), text)
