"""Takes the edits that a user has switched off out of those on offer, and lets the others go on."""

from collections.abc import Iterator
from dataclasses import replace

from ape.patterns.casebook import ANY
from ape.patterns.cells import Cells
from ape.patterns.choice import Offer
from ape.patterns.habits import Habits
from ape.text.edits import Edit

_DEPTH = 200
# An edit made at this share of all its places does not hang on its neighbour.
_INDEPENDENT_SHARE = 0.7


def overruled(habits: Habits, cells: Cells, offers: list[Offer]) -> tuple[list[Offer], set[int]]:
    """The offers that are left, and the cells that stay because of a switch.

    An article that changed only for the sake of a noun stays when the noun does.
    """
    if not habits.switches.by_rule:
        return offers, set()
    allowed, stopped, words = list[Offer](), set[int](), set[int]()
    parts = list[Offer]()
    for offer in offers:
        if not habits.switches.forbids(offer.edits[0].old, offer.edits[0].new):
            allowed.append(offer)
            continue
        own = list(_parts(habits, cells, offer))
        parts += own
        taken = offer.cells.difference(*(part.cells for part in own))
        stopped |= taken
        words |= {cell for cell in taken if cell % 2 and offer.has_words}

    def hangs_on_stopped(offer: Offer) -> bool:
        beside = {min(offer.cells) - 2, max(offer.cells) + 2}
        return offer.has_words and offer.helps < 1 and not words.isdisjoint(beside)

    kept = [
        offer
        for offer in allowed
        if not hangs_on_stopped(offer) or _is_independent(habits, cells, offer.edits[0])
    ]
    return kept + [part for part in parts if _is_independent(habits, cells, part.edits[0])], stopped


def _parts(habits: Habits, cells: Cells, offer: Offer) -> Iterator[Offer]:
    for edit in habits.switches.other_words(offer.edits[0]):
        yield replace(offer, edits=(edit,), cells=cells.changed_by(edit), size=1, place=None)


def _is_independent(habits: Habits, cells: Cells, edit: Edit) -> bool:
    *_, fates = habits.book.fates(cells, edit, _DEPTH)
    made = fates.made[fates.shares & ANY != 0]
    return bool(made.sum() >= max(2, _INDEPENDENT_SHARE * len(made)))
