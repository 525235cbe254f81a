"""Links between the words of plain text, as lines of `i-j`."""

from collections.abc import Iterator, Sequence

import numpy as np
import regex

from ape.align.batches import check_pairs
from ape.align.hybrid import align_post_edits
from ape.align.settings import AlignSettings
from ape.ragged import Ragged
from ape.text.tokeniser import UNSPACED, Tokeniser
from ape.text.vocabulary import Vocabulary

_CHARACTER = regex.compile(rf"[{UNSPACED}]\p{{M}}*")


def pharaoh_lines(
    mt: Sequence[str], pe: Sequence[str], settings: AlignSettings, threads: int
) -> Iterator[str]:
    """Positions count what a reader can count without ape's tokeniser: words between spaces, or
    characters in a script without spaces. Two words are linked if any of their tokens are."""
    tokeniser = Tokeniser.for_corpus(pe)
    if tokeniser.split_characters:
        mt, pe = ([_CHARACTER.sub(r" \g<0> ", text) for text in side] for side in (mt, pe))
    words, tokens = Vocabulary(), Vocabulary()
    sides = [words.encode(map(str.split, side)) for side in (mt, pe)]
    check_pairs(*sides)
    tokens_of_word = tokens.encode(map(tokeniser.words, words.words))
    (mt_tokens, mt_places), (pe_tokens, pe_places) = (_split(s, tokens_of_word) for s in sides)
    links = align_post_edits(mt_tokens, pe_tokens, tokens.words, settings, threads)
    for row, mt_place, pe_place in zip(links, mt_places, pe_places, strict=True):
        linked = sorted({(mt_place[link >> 16], pe_place[link & 0xFFFF]) for link in row})
        yield " ".join(f"{i}-{j}" for i, j in linked)


def _split(segments: Ragged, tokens_of_word: Ragged) -> tuple[Ragged, Ragged]:
    """The segments' tokens, and the position of each token's word."""
    tokens = tokens_of_word.take(segments.values)
    starts = tokens.starts[segments.starts]
    places = np.arange(len(segments.values)) - np.repeat(segments.starts[:-1], segments.lengths)
    token_places = np.repeat(places, tokens.lengths).astype(np.uint32)
    return Ragged(tokens.values, starts), Ragged(token_places, starts)
