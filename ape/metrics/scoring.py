"""From text to the statistics of all four metrics, tokenised as sacreBLEU would."""

from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path

import regex

from ape.metrics.bleu import bleu_scores, bleu_statistics
from ape.metrics.chrf import chrf_scores, chrf_statistics
from ape.metrics.meteor import WordMatcher, meteor_scores
from ape.metrics.statistics import Scorer, Statistics
from ape.metrics.ter import ter_scores, ter_statistics
from ape.ragged import Ragged
from ape.text.tokeniser import UNSPACED, Tokeniser
from ape.text.vocabulary import Vocabulary

SCORERS: dict[str, Scorer] = {
    "BLEU": bleu_scores,
    "TER": ter_scores,
    "chrF": chrf_scores,
    "METEOR": meteor_scores,
}
_UNSPACED_CHARACTER = regex.compile(
    rf"[{UNSPACED}]\p{{M}}*|[\u3001-\u303f\uff01-\uff0f\uff1a-\uff1f]"
)
# A few quoted characters must not make the scores differ from sacreBLEU's.
_UNSPACED_SHARE = 0.1


class Scoring:
    """Tokenises in the way that suits these references."""

    def __init__(
        self, references: Sequence[str], lang: str | None, thesaurus: Path | None = None
    ) -> None:
        from sacrebleu.metrics.bleu import BLEU
        from sacrebleu.metrics.chrf import CHRF
        from sacrebleu.metrics.ter import TER

        tokeniser = Tokeniser.for_corpus(references)
        raw, text = tokeniser.split_punctuation, "".join(references)
        unspaced = len(_UNSPACED_CHARACTER.findall(text)) > _UNSPACED_SHARE * len(text)
        self._by_character = tokeniser.split_characters and unspaced
        # sacreBLEU signs only once it has seen how many references a segment has.
        bleu = BLEU(tokenize="13a" if raw else "none", force=True, references=[[""]])
        ter = TER(case_sensitive=True, normalized=raw, references=[[""]])
        self._bleu_tokeniser, self._ter_tokeniser = bleu.tokenizer, ter.tokenizer
        self._vocabulary = Vocabulary()
        self._matcher = WordMatcher(self._vocabulary.words, lang or "", thesaurus)

        first = "split:char|" if self._by_character else ""
        self.signatures = {
            "BLEU": f"{first}{bleu.get_signature()}",
            "TER": f"{first}{ter.get_signature()}",
            "chrF": str(CHRF(references=[[""]]).get_signature()),
            "METEOR": f"{first}tok:{bleu.tokenizer_signature}|{self._matcher.signature}",
        }

    def statistics(
        self, hypotheses: Sequence[str], references: Sequence[str]
    ) -> dict[str, Statistics]:
        for_bleu = self._encode(self._bleu_tokeniser, hypotheses, references)
        return {
            "BLEU": bleu_statistics(*for_bleu),
            "TER": ter_statistics(*self._encode(self._ter_tokeniser, hypotheses, references)),
            "chrF": chrf_statistics(hypotheses, references),
            "METEOR": self._matcher.statistics(*for_bleu),
        }

    def _encode(
        self, tokeniser: Callable[[str], str], hypotheses: Sequence[str], references: Sequence[str]
    ) -> tuple[Ragged, Ragged]:
        @cache
        def words(text: str) -> list[str]:
            spaced = _UNSPACED_CHARACTER.sub(r" \g<0> ", text) if self._by_character else text
            return tokeniser(spaced.rstrip()).split()

        encode = self._vocabulary.encode
        return encode(map(words, hypotheses)), encode(map(words, references))
