"""The habits from which a model's rules are listed."""

from ape.model.corrector import EmptyJournal
from ape.patterns.casebook import Case
from ape.patterns.habits import Habits

# They are indexed anew for each list, so fewer than a model stores.
_REBUILT_PAIRS = 2000


def listed_habits(journal: EmptyJournal) -> Habits:
    """A model in format 1 stores none, so the tokens of its training pairs stand in."""
    model, habits = journal.model, journal.habits
    if "habits.texts" in model.arrays:
        return habits

    def text(side: str, pair: int) -> str:
        return model.spacing.join(model.vocabulary.decode(model.memory.words(side, pair)))

    with model.in_use():
        origins = list(enumerate(model.arrays["origins"].tolist()))[-_REBUILT_PAIRS:]
        cases = [
            Case(
                text("mt", at), text("pe", at), text("source", at) or None, model.dumps[dump], line
            )
            for at, (dump, line) in origins
        ]
    rebuilt = Habits(model.language, model.tokeniser)
    rebuilt.add([*cases, *habits.book.cases])
    rebuilt.switches = habits.switches
    return rebuilt
