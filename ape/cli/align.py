"""`ape align`: word links between MT and its post-edits."""

from typing import Annotated

import typer

from ape.align.settings import AlignerName, AlignSettings
from ape.cli.language import checked_language


def align(
    corpus: Annotated[
        str,
        typer.Argument(
            metavar="CORPUS", help="A file of post-edits, or the prefix of PREFIX.mt and PREFIX.pe."
        ),
    ],
    lang: Annotated[
        str,
        typer.Option(
            metavar="CODE",
            callback=checked_language,
            help="The language of MT and post-edits, such as de.",
        ),
    ],
    aligner: Annotated[AlignerName, typer.Option(help="Whose links to print.")] = "hybrid",
) -> None:
    """Print the word links between MT and post-edits, one line for each pair.

    The link 2-3 joins word 2 of the MT to word 3 of the post-edit, both counted from 0. Words are
    what spaces separate, or characters in a script written without spaces.

    Example: ape align train --lang de > train.links
    """
    from ape.align.pharaoh import pharaoh_lines
    from ape.cores import available_cores
    from ape.corpus.read import ReadOptions, read_corpus

    pairs = list(read_corpus(corpus, ReadOptions(lang=lang)))
    mt, pe = [pair.mt for pair in pairs], [pair.pe for pair in pairs]
    for line in pharaoh_lines(mt, pe, AlignSettings(lang, aligner), available_cores()):
        print(line)
