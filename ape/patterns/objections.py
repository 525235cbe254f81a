"""Places where an edit's record does not vouch for it, however good that record is."""

from ape.gate.evidence import Features
from ape.patterns.casebook import Casebook, Place
from ape.patterns.cells import Cells, folded
from ape.text.edits import Edit

# Of class contexts that a mark was changed in, and of segments that words were dropped from.
_FEWEST_CLASSES = _FEWEST_SEGMENTS = 3
_LONGEST_ABBREVIATION = 3
_DEPTH = 40
# Against a trained edit that is less sure than this, one post-edit is evidence enough.
_SURE = 0.7


class Objections:
    """To the edits of some `Records`, by row. Tables have a column for each side: left, right."""

    def __init__(self, features: Features) -> None:
        column = dict(zip(features.names, features.values.T, strict=True))
        made, segments = column["record.times_made"][:, None], column["record.segments"]
        old_words, new_words = column["wording.old_words"], column["wording.new_words"]
        has_words = column["wording.has_words"] > 0
        # No post-edit has the new text beside the token that stands there.
        self._is_unwritten = features.named(("written.new_left", "written.new_right")) == 0

        # The same word has changed with the edit again and again, as an article does with its noun.
        followers = features.named(("each_left.followers", "each_right.followers"))
        is_followed = (followers >= 2) & (followers >= made / 5)
        # Or some word mostly has, as a verb does with its subject.
        changes = features.named(("record.left_changes", "record.right_changes"))
        is_followed |= (made >= 3) & (changes > 0.6 * made)
        self._strands = is_followed & self._is_unwritten & (has_words & (new_words > 0))[:, None]

        # A comma that has only ever stood in numbers says nothing of one between words.
        self._is_out_of_class = ~has_words & (old_words > 0) & (column["same_classes.made"] == 0)
        self._is_out_of_class &= column["each_class.made"] < _FEWEST_CLASSES

        # What one segment could do without, the next may need.
        drops = (new_words == 0) | (old_words > 2 * new_words + 2)
        # A long word that gives way to a particle has most likely moved, or is gone.
        is_long = (old_words > 0) & (column["wording.old_characters"] >= 5 * old_words)
        drops |= is_long & (column["wording.new_characters"] <= 1)
        is_far = (column["likeness.made_agreeing"] < 2) & (column["likeness.made_segment"] < 0.3)
        is_rare = (drops & (segments < _FEWEST_SEGMENTS)) | (is_far & (segments < 2))
        self.is_too_rare = has_words & is_rare & (column["likeness.repeats"] == 0)

        # These hold against the same edit from the trained gate too.
        may_abbreviate = ~has_words & self._is_unwritten[:, 0]
        self.may_hold = self._strands.any(axis=1) | self._is_out_of_class | may_abbreviate

    def hold(self, row: int, cells: Cells, place: Place, new: str) -> bool:
        neighbours, unwritten = cells.neighbours(place.begin, place.end), self._is_unwritten[row]
        old, new = cells.between(place.begin, place.end).strip(), new.strip()
        is_paired = not cells.partners.keys().isdisjoint(range(place.begin, place.end))
        if self._is_out_of_class[row] and not is_paired:
            return True
        if old == "." and unwritten[0] and all(neighbours) and _may_be_short_form(neighbours[0]):
            return True
        ends = (new.split()[0], new.split()[-1]) if new else ("", "")
        for side, (neighbour, end) in enumerate(zip(neighbours, ends, strict=True)):
            is_word = neighbour[:1].isalpha()
            if self._strands[row, side] and (is_word or neighbour in ("'", "’")):
                return True
            is_doubled = folded(neighbour, None) == folded(end, None) != ""
            is_mark_beside_mark = not old and _is_mark(neighbour) and _is_mark(end)
            if unwritten[side] and (is_doubled or is_mark_beside_mark):
                return True
        return False


def is_half_an_edit(book: Casebook, cells: Cells, edit: Edit, changed: frozenset[int]) -> bool:
    """Whether it was never made without a change of its neighbour, and that stays here."""
    if not any(map(str.isalpha, edit.old)):
        return False
    begin, end, fates = book.fates(cells, edit, _DEPTH)
    alone = fates.alone[fates.made]
    fewest = _FEWEST_SEGMENTS if (edit.confidence or 0) >= _SURE else 1
    if len(alone) < fewest or alone.all(axis=1).mean() > 0.1:
        return False
    places = (begin - 1 - begin % 2, end + 1 - end % 2)
    words = cells.neighbours(begin, end)
    return changed.isdisjoint(places) and any(
        word.isalpha() and stays.mean() < 0.5 for word, stays in zip(words, alone.T, strict=True)
    )


def _may_be_short_form(word: str) -> bool:
    return word[0].isalpha() and len(word) <= _LONGEST_ABBREVIATION and word < "\u2e80"


def _is_mark(token: str) -> bool:
    return len(token) == 1 and not token.isalnum() and token not in "\"'"
