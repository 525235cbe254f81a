"""Whether a system helps, in one sentence."""

from typing import Literal, NamedTuple

from ape.metrics.evaluation import Evaluation


class Verdict(NamedTuple):
    system: str | None
    outcome: Literal["helps", "harms", "unclear", "unchanged", "untested"]
    sentence: str


def verdict_on(evaluation: Evaluation) -> Verdict:
    """About the system named `final`, or else the one that saves the most edits."""
    systems = evaluation.systems
    if not evaluation.segments or not systems:
        return Verdict(None, "untested", "There is no test output, so nothing was measured.")
    best = max(systems, key=lambda name: systems[name].edits_saved_per_1000_words.value)
    name = "final" if "final" in systems else best
    subject = "The model" if name == "final" else f"“{name}”"
    if not systems[name].changed:
        return Verdict(
            name, "unchanged", f"{subject} changes nothing: its output is the raw MT throughout."
        )
    saved = systems[name].edits_saved_per_1000_words
    if saved.value >= 0:
        effect, low, high = f"saves {saved.value:.1f} edits", saved.low, saved.high
    else:
        effect, low, high = f"costs {-saved.value:.1f} extra edits", -saved.high, -saved.low
    sentence = (
        f"{subject} {effect} per 1,000 words (95% confidence interval {low:z.1f} to {high:z.1f})"
    )
    if not saved.significant:
        return Verdict(name, "unclear", f"{sentence}, which could be chance.")
    if saved.value < 0:
        return Verdict(name, "harms", f"{sentence}: the raw MT is better.")
    return Verdict(name, "helps", f"{sentence}.")
