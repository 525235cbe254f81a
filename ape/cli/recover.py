"""`ape recover`."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument


def recover(
    model: Annotated[Path, Argument(metavar="MODEL", help="The model whose journal is damaged.")],
) -> None:
    """Save what is left in a journal that was cut short or damaged.

    Stop every ape that uses the model first. The damaged file is kept.

    Example: ape recover model
    """
    from ape.adapt import recovery
    from ape.adapt.journal import journal_of

    found = recovery.recover(journal_of(model))
    lost = "An unknown number of" if found.lost is None else f"{found.lost:,}"
    print(
        f"Recovered {found.entries:,} pair(s) and {found.switches:,} rule switch(es). "
        f"{lost} pair(s) are lost.\nThe damaged file is now {found.original}.\n"
        f"To learn lost pairs again, give their files or the jobs' editing logs to `ape learn "
        f"{model}`, which skips those that it has. Check the switches with `ape rules {model}`.",
        file=sys.stderr,
    )
