"""The configuration of a run. config/README.md describes each key."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ape.align.settings import AlignSettings
from ape.corpus.cleaning import CleanSettings
from ape.errors import ApeError
from ape.model.settings import (
    GateSettings,
    LanguageModelSettings,
    RuleSettings,
    SearchSettings,
    TuningSettings,
)
from ape.neural.settings import NeuralSettings
from ape.workflow import ROOT
from ape.workflow.schema import check, merged, normalised, read_yaml

SECTIONS = {
    "clean": CleanSettings,
    "align": AlignSettings,
    "language_model": LanguageModelSettings,
    "rules": RuleSettings,
    "search": SearchSettings,
    "tuning": TuningSettings,
    "gate": GateSettings,
    "neural": NeuralSettings,
}


@dataclass(frozen=True)
class Config:
    lang: str
    clean: CleanSettings
    align: AlignSettings
    language_model: LanguageModelSettings
    rules: RuleSettings
    search: SearchSettings
    tuning: TuningSettings
    gate: GateSettings
    neural: NeuralSettings
    corpus: list[str] = field(default_factory=list)
    dev: list[str] = field(default_factory=list)
    test: list[str] = field(default_factory=list)
    download: dict[str, Any] = field(default_factory=dict)
    source_lang: str | None = None
    mt_command: str | None = None
    alt_engines: list[str] = field(default_factory=list)
    monolingual: list[str] = field(default_factory=list)
    glossary: str | None = None
    results: str = "results"
    model: str | None = None
    seed: int = 0
    shards: int = 1
    rebuild: bool = False
    compare_a1: bool = False
    join: list[dict[str, str]] = field(default_factory=list)

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "Config":
        values = normalised(given)
        if "corpus" not in values and "download" not in values:
            values = merged(_sample(), values)
        check(values)
        if not values.get("corpus") and not values.get("download"):
            raise ApeError("The configuration names no corpus. Add `corpus: PREFIX`.")
        if "lang" not in values:
            raise ApeError(
                "Name the language of the post-edits, as in --lang de, or `lang: de` "
                "in the configuration."
            )
        values["align"] = values.get("align", {}) | {"lang": values["lang"]}
        sections = {name: kind(**values.get(name, {})) for name, kind in SECTIONS.items()}
        config = cls(**(values | sections))
        if config.compare_a1 and config.align.aligner != "hybrid":
            raise ApeError("compare_a1 compares a1 with the hybrid. Set align.aligner to hybrid.")
        return config


def _sample() -> Any:
    """Read only when no corpus is named, so that its dev and test never join another corpus."""
    file = ROOT / "config/config.yaml"
    values = read_yaml(file) if file.exists() else {}
    outputs = {key: values[key] for key in ("results", "model") if key in values}
    return normalised(values, None if ROOT.samefile(Path.cwd()) else ROOT) | outputs
