"""Reports as HTML pages, each of which needs no other file and no network."""

from operator import attrgetter
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from ape.metrics.evaluation import Evaluation
from ape.report import plots
from ape.report.diff import marked_spaces, word_diff
from ape.report.plots import Axis, LinePlot, line_plot
from ape.report.replay import Replay, Stretch
from ape.report.summary import verdict_on
from ape.report.training import TrainingRun, coverage_curve

# More would make the page slow to open.
_MOST_CHANGES = 2000


def report_page(evaluation: Evaluation, training: TrainingRun | None = None) -> str:
    training = training or TrainingRun()
    verdict = verdict_on(evaluation)
    changes = [] if verdict.system is None else evaluation.systems[verdict.system].changes
    works = [system.work_saved for system in evaluation.systems.values()]
    savings = [saved for work in works for saved in (work.words, work.characters)]
    ends = [end for saved in savings for end in (saved.low, saved.value, saved.high)]
    return _render(
        "page.html",
        evaluation=evaluation,
        training=training,
        verdict=verdict,
        changes=sorted(changes, key=attrgetter("words_saved", "characters_saved"))[:_MOST_CHANGES],
        savings_axis=Axis.around([0, *ends], 3, 97, least_step=0.1),
        **_training_plots(evaluation, training),
    )


def replay_page(replay: Replay) -> str:
    def plot(stretches: list[Stretch]) -> LinePlot:
        words = [(one.last, one.words) for one in stretches]
        characters = [(one.last, one.characters) for one in stretches]
        return line_plot({"words": words, "characters": characters}, [0], [0])

    return _render(
        "replay.html", replay=replay, running=plot(replay.running), stretches=plot(replay.stretches)
    )


def _render(template: str, **values: Any) -> str:
    environment = Environment(
        loader=PackageLoader("ape.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"number": _number, "duration": _duration}
    environment.globals |= {"plots": plots, "word_diff": word_diff, "marked_spaces": marked_spaces}
    page = environment.get_template(template).render(**values)
    # Half a surrogate pair, which JSON input can hold, has no UTF-8.
    return page.encode("utf-8", "replace").decode()


def _training_plots(evaluation: Evaluation, training: TrainingRun) -> dict[str, Any]:
    found: dict[str, Any] = {}
    if curve := coverage_curve(training.edits, training.threshold):
        shares = {
            "save work": [(point.coverage, point.precision) for point in curve],
            "add work": [(point.coverage, point.harmful) for point in curve],
        }
        saved = {"edits saved": [(point.coverage, point.edits_saved) for point in curve]}
        threshold = training.threshold
        applied = [p for p in curve if threshold is not None and p.confidence >= threshold]
        found["coverage"] = {
            "precision": line_plot(shares, [0], [0, 100]),
            "saved": line_plot(saved, [0], [0]),
            "curve": curve,
            "in_use": applied[-1] if applied else None,
        }
    if tuned := {name: rounds for name, rounds in training.tuning.items() if rounds}:
        found["tuning"] = {
            "BLEU": line_plot({n: list(enumerate(r.bleu for r in tuned[n])) for n in tuned}),
            "TER": line_plot({n: list(enumerate(r.ter for r in tuned[n])) for n in tuned}),
        }
    if points := sorted(training.learning_curve):
        learnt = {
            "BLEU": [(p.pairs, p.bleu) for p in points],
            "TER": [(p.pairs, p.ter) for p in points],
        }
        found["learning"] = {
            metric: line_plot({"model": line}, [0], [evaluation.mt[metric]])
            for metric, line in learnt.items()
        }
    return found


def _number(value: float, digits: int = 0, sign: str = "") -> str:
    text = f"{value:{sign if round(value, digits) else ''}z,.{digits}f}"
    return text.replace("-", "−")


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.1f} s"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes:,} min {rest:02} s"
