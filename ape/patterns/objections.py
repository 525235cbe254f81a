"""Places where an edit's record does not vouch for it, however good that record is."""

from ape.gate.evidence import Features
from ape.patterns.casebook import Place
from ape.patterns.cells import Cells

_FEWEST_CLASSES = 3
_LONGEST_ABBREVIATION = 3


class Objections:
    """To the edits of some `Records`, by row."""

    def __init__(self, features: Features) -> None:
        followers = features.named(("each_left.followers", "each_right.followers"))
        unwritten = features.named(("written.new_left", "written.new_right")) == 0
        made, old_words, new_words, has_words, in_class, classes = features.named(
            (
                "record.times_made",
                "wording.old_words",
                "wording.new_words",
                "wording.has_words",
                "same_classes.made",
                "each_class.made",
            )
        ).T
        # Left and right: words have changed with this edit, as an article does with its noun, and
        # the word that stands there now was never seen beside the new one.
        are_usual = (followers >= 2) & (followers >= made[:, None] / 5)
        self._strands = are_usual & unwritten & (new_words * has_words > 0)[:, None]
        changes_mark = (has_words == 0) & (old_words > 0)
        # A comma that has only ever stood in numbers says nothing of one between words.
        self._is_out_of_class = changes_mark & (in_class == 0) & (classes < _FEWEST_CLASSES)
        self._is_after_new_word = changes_mark & unwritten[:, 0]
        self.are_possible = (
            self._strands.any(axis=1) | self._is_out_of_class | self._is_after_new_word
        )

    def hold(self, row: int, cells: Cells, place: Place) -> bool:
        left, right = neighbours = cells.neighbours(place.begin, place.end)
        old = cells.between(place.begin, place.end).strip()
        if self._is_out_of_class[row] and cells.partners.keys().isdisjoint(
            range(place.begin, place.end)
        ):
            return True
        # The full stop may be that of an abbreviation.
        is_short = left[:1].isalpha() and len(left) <= _LONGEST_ABBREVIATION and left < "\u2e80"
        if self._is_after_new_word[row] and old == "." and right and is_short:
            return True
        return any(
            is_stranded and (word[:1].isalpha() or word in ("'", "’"))
            for word, is_stranded in zip(neighbours, self._strands[row], strict=True)
        )
