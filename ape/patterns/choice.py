"""Chooses among the edits on offer for one segment. Those that go together are made together."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from ape.patterns.casebook import Casebook, Place
from ape.patterns.cells import Cells, tokens_of
from ape.patterns.judge import HARM_COST
from ape.text.edits import Edit

# From groups of edits, the best first, to the edits that the guards let through.
Vetting = Callable[[Sequence[Sequence[Edit]]], list[Edit]]

_LEAST_CHANCE = 0.3
# A learnt edit that is this sure takes the place of trained edits that lie inside it.
OVERRULING_CHANCE = 0.8
_ROUNDS = 3


@dataclass(frozen=True, eq=False)
class Offer:
    """Edits that stand or fall together, with the cells that they take."""

    edits: tuple[Edit, ...]
    cells: frozenset[int]
    helps: float
    harms: float
    # In words.
    size: float
    # Only of a single learnt edit.
    place: Place | None = None
    is_trained: bool = False

    @property
    def worth(self) -> float:
        return self.size * (self.helps - HARM_COST * self.harms)

    @property
    def has_words(self) -> bool:
        return any(any(map(str.isalpha, edit.old + edit.new)) for edit in self.edits)

    def joined(self, other: "Offer", helps: float, harms: float) -> "Offer":
        edits = tuple(
            edit._replace(confidence=round(helps, 4)) for edit in (*self.edits, *other.edits)
        )
        return Offer(edits, self.cells | other.cells, helps, harms, self.size + other.size)


@dataclass(frozen=True, eq=False)
class Choice:
    book: Casebook
    cells: Cells
    vet: Vetting
    min_confidence: float | None
    # Cells whose own edit a user has switched off. They hold no other edit back.
    exempt: set[int]

    def among(self, offers: list[Offer]) -> list[Edit]:
        """What the guards refuse makes room for its rivals."""
        offers = self._with_pairs(_with_echoes(offers))
        made: list[Edit] = []
        for _ in range(_ROUNDS):
            chosen = self._consistent(self._best(offers), offers)
            if not chosen:
                return []
            made = self.vet([offer.edits for offer in chosen])
            starts = {edit.start for edit in made}
            fallen = [offer for offer in chosen if offer.edits[0].start not in starts]
            refused = {edit for offer in fallen for edit in offer.edits}
            rest = [offer for offer in offers if refused.isdisjoint(offer.edits)]
            taken = frozenset[int]().union(*(offer.cells for offer in fallen))
            if not refused or not any(self._pays(offer) and offer.cells & taken for offer in rest):
                break
            offers = rest
        return made

    def _pays(self, offer: Offer) -> bool:
        if offer.is_trained:
            return True
        if self.min_confidence is None:
            return offer.helps > _LEAST_CHANCE and offer.worth > 0
        return offer.helps >= self.min_confidence and offer.helps > offer.harms

    def _best(self, offers: list[Offer]) -> list[Offer]:
        has_learnt = not all(offer.is_trained for offer in offers)
        trained = _by_cell(offer for offer in offers if has_learnt and offer.is_trained)

        def rank(offer: Offer) -> tuple[int, float]:
            if offer.is_trained:
                return 1, -offer.worth
            rivals = [other for cell in offer.cells for other in trained.get(cell, ())]
            overrules = rivals and all(_overrules(offer, other) for other in rivals)
            return 0 if overrules else 2, -offer.worth

        chosen: list[Offer] = []
        taken: set[int] = set()
        beside_words: set[int] = set()
        for offer in sorted(filter(self._pays, offers), key=rank):
            # Beside another edit, words that are added or dropped may be so twice.
            is_unsafe = not offer.is_trained and offer.has_words and _changes_length(offer)
            if taken.isdisjoint(offer.cells) and not (is_unsafe and beside_words & offer.cells):
                chosen.append(offer)
                taken |= offer.cells
                if has_learnt and offer.has_words:
                    beside_words |= {cell + step for cell in offer.cells for step in (-1, 1)}
        return chosen

    def _with_pairs(self, offers: list[Offer]) -> list[Offer]:
        """The likeliest edits of the two halves of a pair of quotes become one."""
        marks = _by_cell(offer for offer in offers if offer.place and not offer.has_words)
        pairs, joined = [], set[Offer]()
        for first, second in self.cells.partners.items():
            openings, closings = (
                [one for cell in own for one in marks.get(cell, ()) if other not in one.cells]
                for own, other in (((first, first + 1), second), ((second - 1, second), first))
            )
            if first < second and openings and closings:
                a, b = (max(some, key=lambda offer: offer.worth) for some in (openings, closings))
                if a.cells.isdisjoint(b.cells) and (first in a.cells) == (second in b.cells):
                    pairs.append(a.joined(b, (a.helps + b.helps) / 2, (a.harms + b.harms) / 2))
                    joined |= {a, b}
        return pairs + [offer for offer in offers if offer not in joined]

    def _consistent(self, chosen: list[Offer], offers: list[Offer]) -> list[Offer]:
        """A word that post-editors always changed along with an edit is changed with it.

        Where that cannot be done, and the two are no chance companions, neither is made.
        """
        taken = set[int]().union(*(offer.cells for offer in chosen))
        consistent = []
        for offer in chosen:
            group: Offer | None = offer
            company = (
                self.book.company(self.cells, offer.place)
                if offer.place and offer.has_words
                else []
            )
            for cell, is_bound in company:
                if cell in taken or cell in self.exempt or group is None:
                    continue
                fitting = [
                    other
                    for other in offers
                    if cell in other.cells
                    and taken.isdisjoint(other.cells)
                    and other.helps > max(other.harms / 2, _LEAST_CHANCE)
                ]
                if fitting:
                    other = max(fitting, key=lambda other: other.helps)
                    taken |= other.cells
                    group = replace(
                        group.joined(other, group.helps, group.harms), is_trained=offer.is_trained
                    )
                elif is_bound:
                    group = None
            consistent += [group] if group else []
        return consistent


def _with_echoes(offers: list[Offer]) -> list[Offer]:
    """A learnt edit also takes the gaps beside it where a trained one inserts its words."""
    inserted = _by_cell(one for one in offers if one.is_trained and not one.edits[0].old.strip())

    def widened(offer: Offer) -> Offer:
        echoes = {
            cell
            for cell in (min(offer.cells) - 1, max(offer.cells) + 1)
            if any(one.edits[0].new.strip() in offer.edits[0].new for one in inserted.get(cell, ()))
        }
        return replace(offer, cells=offer.cells | echoes) if echoes else offer

    return [one if one.is_trained else widened(one) for one in offers] if inserted else offers


def _by_cell(offers: Iterable[Offer]) -> dict[int, list[Offer]]:
    found: dict[int, list[Offer]] = {}
    for offer in offers:
        for cell in offer.cells:
            found.setdefault(cell, []).append(offer)
    return found


def _overrules(learnt: Offer, trained: Offer) -> bool:
    is_sure = learnt.helps >= max(OVERRULING_CHANCE, trained.helps - 0.15)
    own, other = learnt.edits[0], trained.edits[0]
    # Of `z.B.` → `zum Beispiel`, each word alone has a perfect record too.
    is_part = len(learnt.edits) == 1 and own[:2] == other[:2] and own.new in other.new
    is_part &= learnt.has_words or own.new == other.new
    return is_sure and not is_part and tokens_of(trained.cells) <= learnt.cells


def _changes_length(offer: Offer) -> bool:
    return any(not edit.old.strip() or not edit.new.strip() for edit in offer.edits)
