"""Times training, retraining and applying on two cores. Nothing else should run meanwhile.

usage: python benchmarks/speed.py DATA WORK    (DATA holds the corpora rbmt-enes and it-ende)
"""

import shutil
import sys
import timeit
from collections.abc import Callable
from pathlib import Path

from cost import measure
from runs import APE, SIDES, print_table, read, report, train, write
from sacrebleu import TER

from ape.metrics.ter import ter_edits
from ape.text.vocabulary import Vocabulary

# The unit of time on the machine where Moses was measured.
REFERENCE_UNIT = 0.715
HELD_BACK_EVERY = 20


class Table:
    def __init__(self, corpus: Path) -> None:
        self.mt, self.pe = read(corpus / "test", "mt"), read(corpus / "test", "pe")
        # (name, measured, the same as a function of how much slower than the reference this is)
        self.rows: list[tuple[str, str, Callable[[float], str]]] = []
        self.units: list[float] = []

    def unit(self) -> float:
        """The seconds that sacreBLEU's TER takes over the it-ende test set, at best of three."""
        runs = timeit.repeat(
            lambda: TER(case_sensitive=True).corpus_score(self.mt, [self.pe]), number=1, repeat=3
        )
        self.units.append(min(runs))
        return self.units[-1]

    def add_time(self, name: str, seconds: float, digits: int = 0) -> None:
        self.unit()
        self.add(name, f"{seconds:.{digits}f} s", lambda slower: f"{seconds / slower:.{digits}f} s")

    def add_rate(self, name: str, rate: float) -> None:
        self.unit()
        self.add(name, f"{rate:,.0f}/s", lambda slower: f"{rate * slower:,.0f}/s")

    def add(self, name: str, measured: str, scaled: Callable[[float], str] = lambda _: "") -> None:
        self.rows.append((name, measured, scaled))
        print(name, measured, sep="\t", file=sys.stderr)

    def show(self) -> None:
        """The unit varies from minute to minute; the smallest flatters the figures least."""
        print(f"The unit was {min(self.units):.2f} to {max(self.units):.2f} s.\n")
        slower = min(self.units) / REFERENCE_UNIT
        rows = [[name, measured, scaled(slower)] for name, measured, scaled in self.rows]
        print_table(["What", "Measured", f"At a unit of {REFERENCE_UNIT} s"], rows)


def time_training(table: Table, corpus: Path, model: Path) -> float:
    cost = train(corpus, model)
    table.add_time(f"`ape train`, `{corpus.name}`", cost.seconds)
    table.add("Its peak memory", f"{cost.peak_gigabytes:.2f} GB")
    table.add(
        "Its model folder", f"{sum(file.stat().st_size for file in model.iterdir()) / 1e6:.0f} MB"
    )
    return cost.seconds


def time_applying(table: Table, model: Path, unseen: Path) -> None:
    """On distinct segments that the model has not seen, so that no memory of a result helps."""
    sides = [
        Path(f"{unseen}.{side}").read_bytes().decode().split("\n")[:-1] for side in ("mt", "src")
    ]
    segments = dict(zip(*sides, strict=True))

    def apply(count: int, system: str, threads: int) -> tuple[float, float, bytes]:
        mt = write(model.with_name("input.mt"), list(segments)[:count])
        source = write(model.with_name("input.src"), list(segments.values())[:count])
        output = model.with_name("output.mt")
        cost = measure(
            APE,
            "apply",
            model,
            mt,
            "--src",
            source,
            "-o",
            output,
            "--system",
            system,
            "--threads",
            threads,
        )
        return cost.seconds, cost.peak_gigabytes, output.read_bytes()

    start_up = sorted(apply(1, "final", 2)[0] for _ in range(5))[2]
    table.add_time("`ape apply` on one line", start_up, 2)
    for system in ("phrase", "final"):
        (slow, _, expected), (fast, peak, output) = (
            apply(len(segments), system, threads) for threads in (1, 2)
        )
        if output != expected:
            sys.exit("One and two threads gave different output.")
        table.add_rate(
            f"`ape apply --system {system}`, {len(segments):,} segments",
            len(segments) / (fast - start_up),
        )
        table.add("Two threads against one", f"{(slow - start_up) / (fast - start_up):.2f} times")
        table.add("Its peak memory", f"{peak:.2f} GB")


def time_ter(table: Table) -> None:
    def native() -> None:
        vocabulary = Vocabulary()
        ter_edits(*(vocabulary.encode(map(str.split, side)) for side in (table.mt, table.pe)))

    seconds = min(timeit.repeat(native, number=1, repeat=3))
    table.add("TER from text, against sacreBLEU", f"{table.unit() / seconds:.0f} times")


def main(data: Path, work: Path) -> None:
    table, large = Table(data / "it-ende"), data / "rbmt-enes"
    time_training(table, data / "it-ende", work / "it-ende")
    full_seconds = time_training(table, large, work / "rbmt-enes")

    dumps, growing = work / "dumps", work / "rbmt-enes-growing"
    shutil.rmtree(dumps, ignore_errors=True)
    for side in SIDES:
        lines = read(large / "train", side)
        write(
            dumps / f"first.{side}", [line for k, line in enumerate(lines) if k % HELD_BACK_EVERY]
        )
        write(work / f"later.{side}", lines[::HELD_BACK_EVERY])
    train(large, growing, pairs=dumps)
    time_applying(table, growing, work / "later")
    for side in SIDES:
        shutil.copy(work / f"later.{side}", dumps)
    seconds = train(large, growing, pairs=dumps, afresh=False).seconds
    table.add_time(f"Adding the last 5%: {seconds / full_seconds:.0%} of a full run", seconds)
    grown, full = (
        report(model)["systems"]["final"]["scores"]["TER"]
        for model in (growing, work / "rbmt-enes")
    )
    table.add("Its TER, and the full run's", f"{grown:.2f}, {full:.2f}")
    time_ter(table)

    table.show()
    stages = [report(work / name)["training"]["stages"] for name in ("rbmt-enes", "it-ende")]
    print_table(
        ["Stage", "`rbmt-enes`, s", "MB", "`it-ende`, s"],
        [
            [a["stage"], f"{a['seconds']:.1f}", f"{a['peak_megabytes']:.0f}", f"{b['seconds']:.1f}"]
            for a, b in zip(*stages, strict=True)
        ],
    )


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
