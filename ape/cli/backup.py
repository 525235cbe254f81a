"""`ape backup`."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument


def backup(
    model: Annotated[Path, Argument(metavar="MODEL", help="As it is named to ape serve.")],
    folder: Annotated[Path, Argument(metavar="FOLDER", help="A new folder for the copies.")],
) -> None:
    """Copy a model's journal, rule switches and jobs, even while it is served.

    Example: ape backup model backups/monday
    """
    from ape.server.backup import back_up

    copied = back_up(model, folder)
    print(
        f"Copied to {folder}: {', '.join(path.name for path in copied)}.\n"
        f"To restore them, stop ape, delete their -wal and -shm files in {copied[0].parent} if "
        "there are any, and copy them there.",
        file=sys.stderr,
    )
