"""The learnt pairs that show an edit being made."""

import numpy as np

from ape.adapt.adaptation import Adaptation
from ape.adapt.journal import Entry
from ape.model.examples import SHOWN, phrasings, shows
from ape.text.edits import Correction, Edit


def find_entries(adaptation: Adaptation, correction: Correction, edit: Edit) -> list[Entry]:
    """Pairs that share the edit's neighbouring words come first, and then the latest."""
    words, vocabulary = adaptation.model.tokeniser.words, adaptation.words.for_batch()
    found = adaptation.repeats(words(correction.mt), None) if "repeat" in edit.systems else []
    for was, became in phrasings(adaptation.model.tokeniser, vocabulary, correction, edit):
        for pair in adaptation.table.pairs_with(np.array(was, np.uint32)).tolist():
            if len(found) >= SHOWN:
                return found
            entry = adaptation.aligned[pair][0]
            mt, pe = vocabulary.encode([words(entry.mt), words(entry.post_edit)])
            if entry not in found and shows(mt, pe, was, became):
                found.append(entry)
    return found
