"""Runs every system on test, and writes the outputs, the table and the page."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from ape.metrics.evaluation import Evaluation, evaluate
from ape.model.examples import frequent_corrections
from ape.model.loaded import Model
from ape.model.parts import Parts
from ape.model.systems import SYSTEMS
from ape.report.json_report import report_json
from ape.report.page import report_page
from ape.report.summary import summary
from ape.report.training import (
    Cleaning,
    DevScores,
    FrequentCorrection,
    LearningPoint,
    ScoredEdit,
    StageCost,
    TrainingRun,
)
from ape.stages.job import RECORD, read_json
from ape.stages.outputs import corrected, write_segments
from ape.stages.pairs import load_pairs

_PAPER_COLUMNS = {
    "phrase-a1": "Phrase, a1 only",
    "phrase": "Phrase, hybrid",
    "hiero": "Hierarchical, hybrid",
    "combined": "Combined",
}


def report(
    bundle: Path,
    a1_bundle: Path | None,
    joined: Path | None,
    parts: list[Path],
    partition: Path,
    jobs: list[Path],
    lang: str,
    thesaurus: Path | None,
    seed: int,
    threads: int,
    out: Path,
) -> None:
    test = load_pairs(partition / "test")
    model, outputs = Model.load(bundle / "model"), {}
    if a1_bundle:
        outputs["phrase-a1"] = corrected(Model.load(a1_bundle / "model"), "phrase", test, threads)
    outputs |= {system: corrected(model, system, test, threads) for system in SYSTEMS}
    if joined:
        outputs["joined"] = read_json(joined / "test.json")
    mt, post_edits = [pair.mt for pair in test], [pair.pe for pair in test]
    for name, segments in {"mt": mt, "pe": post_edits, **outputs}.items():
        write_segments(out / f"test.{name}", segments)
    evaluation = evaluate(mt, post_edits, outputs, lang, thesaurus=thesaurus, seed=seed)

    trained, data = Parts.load(parts), read_json(partition / "summary.json")
    records = [read_json(folder / RECORD) | {"name": folder.name} for folder in jobs]
    warned = dict.fromkeys(notice for record in records for notice in record["notices"])
    # A gate that the safety check turned off changes nothing.
    final = trained.facts["final"]
    checked = final["dev"] if final["policy"]["uses_gate"] else {}
    training = TrainingRun(
        notices=[*trained.notices, *warned],
        edits=[ScoredEdit(*edit) for edit in trained.findings["edits"]],
        threshold=trained.findings["threshold"],
        calibration_error=checked.get("calibration_error"),
        correct_text_changed=checked.get("correct_text_changed"),
        cleaning=Cleaning(data["read"], data["dropped"]),
        tuning={
            system: [DevScores(**scores) for scores in trained.facts[system]["rounds"]]
            for system in SYSTEMS
            if "rounds" in trained.facts[system]
        },
        corrections=[FrequentCorrection(*row) for row in frequent_corrections(model)],
        stages=_stage_costs(records),
        paper_table=_paper_table(evaluation) if a1_bundle else None,
        learning_curve=[LearningPoint(*row) for row in trained.findings.get("learning_curve", [])],
    )
    texts = {
        "report.html": report_page(evaluation, training),
        "report.json": report_json(evaluation, training),
        # The terminal has shown the warnings already.
        "summary.txt": summary(evaluation, replace(training, notices=trained.notices)) + "\n",
    }
    for name, text in texts.items():
        (out / name).write_text(text, "utf-8", "backslashreplace")


def _paper_table(evaluation: Evaluation) -> Evaluation:
    columns = {title: evaluation.systems[name] for name, title in _PAPER_COLUMNS.items()}
    return replace(evaluation, systems=columns)


def _stage_costs(records: list[dict[str, Any]]) -> list[StageCost]:
    """The jobs of a stage together. One kept from an earlier run counts as it did then."""
    stages: dict[str, list[dict[str, Any]]] = {}
    for record in records:
        name = f"tune {record['name']}" if record["stage"] == "tune" else record["stage"]
        stages.setdefault(name.replace("_", " "), []).append(record)
    return [
        StageCost(name, sum(j["seconds"] for j in jobs), max(j["peak_megabytes"] for j in jobs))
        for name, jobs in stages.items()
    ]
