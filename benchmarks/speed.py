"""Times training and applying on two cores, beside another version. Nothing else should run.

usage: python benchmarks/speed.py DATA WORK BASELINE

DATA holds the corpora rbmt-enes and it-ende. BASELINE is the other version's `ape` command.
"""

import json
import shutil
import sys
import timeit
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median

from cost import Cost, measure
from runs import APE, SIDES, print_table, read, report, train, work_folder, write
from sacrebleu import TER

from ape.metrics.ter import ter_edits
from ape.text.vocabulary import Vocabulary

HELD_BACK_EVERY = 20
SMALL_CORPUS, JOURNAL = 1000, 10_000
MANY_CORES = 16

Rows = dict[str, str]


def write_corpora(data: Path, work: Path) -> None:
    """`later` is the 5% of rbmt-enes that `first` lacks, and `unseen` is its dev and test."""
    for side in SIDES:
        lines = read(data / "rbmt-enes/train", side)
        write(work / f"first.{side}", [line for k, line in enumerate(lines) if k % HELD_BACK_EVERY])
        write(work / f"later.{side}", lines[::HELD_BACK_EVERY])
        write(work / f"journal.{side}", lines[::HELD_BACK_EVERY][:JOURNAL])
        held_out = [read(data / "rbmt-enes" / part, side) for part in ("dev", "test")]
        write(work / f"unseen.{side}", held_out[0] + held_out[1])
        write(work / f"one.{side}", held_out[0][:1])
        write(work / f"small.{side}", read(data / "it-ende/train", side)[:SMALL_CORPUS])
    # No memory of a result may help, so each MT stands once.
    sides = ((work / f"later.{side}").read_bytes().decode().split("\n") for side in ("mt", "src"))
    distinct = {mt: source for mt, source in zip(*sides, strict=True) if mt}
    write(work / "distinct.mt", list(distinct))
    write(work / "distinct.src", list(distinct.values()))


@dataclass(frozen=True)
class Version:
    """Each method that gives rows may build on the models of those before it."""

    ape: str
    data: Path
    corpora: Path
    work: Path

    def training(self, name: str) -> Rows:
        model = self.work / name
        cost = train(self.data / name, model, ape=self.ape)
        # On two cores, wall = serial + parallel / 2 and CPU = serial + parallel.
        serial, parallel = (
            2 * cost.seconds - cost.cpu_seconds,
            2 * (cost.cpu_seconds - cost.seconds),
        )
        size = sum(file.stat().st_size for file in model.iterdir())
        return {
            f"`ape train`, `{name}`": f"{cost.seconds:.0f} s",
            "Its peak memory; its model": f"{cost.peak_gigabytes:.2f} GB; {size / 1e6:.0f} MB",
            f"Its serial share; at most so much faster on {MANY_CORES} cores than on two": (
                f"{serial / cost.cpu_seconds:.0%}; "
                f"{cost.seconds / (serial + parallel / MANY_CORES):.1f} times"
            ),
        }

    def small_training(self) -> Rows:
        options = ["--lang", "de", "--out", self.work / "small", "--cores", 2]
        cost = measure(self.ape, "train", self.corpora / "small", *options)
        return {f"`ape train`, {SMALL_CORPUS:,} pairs of `it-ende`": f"{cost.seconds:.0f} s"}

    def applying(self) -> Rows:
        (self.work / "dumps").mkdir()
        self._add_dump("first", afresh=True)
        start_up = self._apply("one", runs=5).seconds
        rows = {"`ape apply` on one line": f"{start_up:.2f} s"}
        rows["On 2,000 segments, with start-up"] = f"{self._apply('unseen', runs=3).seconds:.1f} s"
        count = (self.corpora / "distinct.mt").read_bytes().count(b"\n")
        for system in ("final", "phrase"):
            slow = self._apply("distinct", system, threads=1)
            expected = (self.work / "output.mt").read_bytes()
            fast = self._apply("distinct", system)
            if (self.work / "output.mt").read_bytes() != expected:
                sys.exit("One and two threads gave different output.")
            rate = count / (fast.seconds - start_up)
            rows[f"`--system {system}` on {count:,} segments, start-up aside"] = f"{rate:,.0f}/s"
            rows[f"`{system}`: two threads against one; peak memory"] = (
                f"{(slow.seconds - start_up) / (fast.seconds - start_up):.2f} times; "
                f"{fast.peak_gigabytes:.2f} GB"
            )
        return rows

    def with_journal(self) -> Rows:
        def timed() -> tuple[float, float]:
            start_up, whole = (self._apply(name, runs=3).seconds for name in ("one", "unseen"))
            return start_up, whole - start_up

        before = timed()
        measure(self.ape, "learn", self.work / "growing", self.corpora / "journal")
        after = timed()
        for file in self.work.glob("growing.journal*"):
            file.unlink()
        return {
            f"With {JOURNAL:,} pairs in the journal: share of the rate; time to load": (
                f"{before[1] / after[1]:.0%}; {after[0] - before[0]:.1f} s"
            )
        }

    def retraining(self) -> Rows:
        seconds = self._add_dump("later", afresh=False).seconds
        grown, full = (
            report(self.work / name)["systems"]["final"]["scores"]["TER"]
            for name in ("growing", "rbmt-enes")
        )
        return {
            "Adding the last 5% of `rbmt-enes`": f"{seconds:.0f} s",
            "Its TER; that of the full run": f"{grown:.2f}; {full:.2f}",
        }

    def stages(self, name: str) -> dict[str, str]:
        """Wall and CPU seconds of each stage's jobs together, in the order of their ends."""
        totals: dict[str, list[float]] = {}
        files = (work_folder(self.work / name) / "results").rglob("job.json")
        for file in sorted(files, key=lambda file: file.stat().st_mtime):
            job = json.loads(file.read_bytes())
            wall, cpu = totals.get(job["stage"], (0, 0))
            totals[job["stage"]] = [wall + job["seconds"], cpu + job["cpu_seconds"]]
        return {stage: f"{wall:.1f}; {cpu:.1f}" for stage, (wall, cpu) in totals.items()}

    def _add_dump(self, name: str, afresh: bool) -> Cost:
        for side in SIDES:
            shutil.copy(self.corpora / f"{name}.{side}", self.work / "dumps")
        model, dumps = self.work / "growing", self.work / "dumps"
        return train(self.data / "rbmt-enes", model, pairs=dumps, afresh=afresh, ape=self.ape)

    def _apply(self, name: str, system: str = "final", threads: int = 2, runs: int = 1) -> Cost:
        """The median run."""
        files = [self.corpora / f"{name}.mt", "--src", self.corpora / f"{name}.src"]
        options = ["-o", self.work / "output.mt", "--system", system, "--threads", threads]
        command = [self.ape, "apply", self.work / "growing", *files, *options]
        return median(measure(*command) for _ in range(runs))


def print_unit(corpus: Path) -> None:
    """Machines differ, and sacreBLEU's TER is a yardstick that all have."""
    mt, pe = read(corpus / "test", "mt"), read(corpus / "test", "pe")

    def native() -> None:
        vocabulary = Vocabulary()
        ter_edits(*(vocabulary.encode(map(str.split, side)) for side in (mt, pe)))

    theirs = partial(TER(case_sensitive=True).corpus_score, mt, [pe])
    unit, own = (min(timeit.repeat(run, number=1, repeat=3)) for run in (theirs, native))
    print(f"The unit is {unit:.2f} s. ape's TER is {unit / own:.0f} times as fast.\n")


def main(data: Path, work: Path, baseline: str) -> None:
    versions = [
        Version(ape, data, work / "corpora", work / name)
        for name, ape in (("baseline", baseline), ("present", APE))
    ]
    for version in versions:
        shutil.rmtree(version.work, ignore_errors=True)
    write_corpora(data, work / "corpora")
    steps = [
        *(partial(Version.training, name=name) for name in ("it-ende", "rbmt-enes")),
        *(Version.small_training, Version.applying, Version.with_journal, Version.retraining),
    ]
    rows = []
    # Step by step, so that a slow spell of the machine hits both.
    for step in steps:
        before, now = map(step, versions)
        for name in now:
            rows.append([name, before[name], now[name]])
            print(*rows[-1], sep="\t", file=sys.stderr)
    print_unit(data / "it-ende")
    print_table(["What", "Baseline", "Now"], rows)
    large, small = map(versions[1].stages, ("rbmt-enes", "it-ende"))
    print_table(
        ["Stage", "`rbmt-enes`: wall; CPU", "`it-ende`: wall; CPU"],
        [[stage.replace("_", " "), large[stage], small[stage]] for stage in large],
    )


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3])
