"""`ape train`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def train(
    corpus: Annotated[
        list[str],
        Argument(
            metavar="CORPUS",
            help="Files, folders or globs of dumps. `train` means train.mt, train.pe, train.src.",
        ),
    ],
    out: Annotated[Path, Option(metavar="MODEL", help="The folder for the model.")],
    lang: Annotated[
        str | None, Option(metavar="CODE", help="The language of the post-edits, such as de.")
    ] = None,
    source_lang: Annotated[
        str | None, Option(metavar="CODE", help="The language of the sources, such as en.")
    ] = None,
    dev: Annotated[
        str | None, Option(metavar="CORPUS", help="Pairs to tune on. Split off if not given.")
    ] = None,
    test: Annotated[
        str | None, Option(metavar="CORPUS", help="Pairs to report on. Split off if not given.")
    ] = None,
    mt_command: Annotated[
        str | None,
        Option(metavar="COMMAND", help="Your engine, for dumps that hold no MT, such as TMX."),
    ] = None,
    alt_engine: Annotated[
        list[str] | None,
        Option(metavar="ENGINE", help="Ask this command or URL for a second opinion."),
    ] = None,
    neural: Annotated[
        bool, Option("--neural", help="Also fine-tune a pretrained encoder. It takes far longer.")
    ] = False,
    config: Annotated[
        Path | None, Option(metavar="FILE", help="Further settings, in YAML.")
    ] = None,
    cores: Annotated[
        int | None, Option(min=1, metavar="N", help="How many cores to use. All by default.")
    ] = None,
    rebuild: Annotated[
        bool, Option("--rebuild", help="Align and tune afresh, as if all dumps had come at once.")
    ] = False,
) -> None:
    """Learn a model from MT and its post-edits.

    Run it again when new dumps have come: it reuses the work kept in MODEL.work.

    Examples:

        ape train dumps/ --lang de --out model

        ape train mt=engine/,pe=reviewed/,src=english/ --lang de --out model
    """
    from ape.cores import available_cores
    from ape.workflow.config import Config
    from ape.workflow.dumps import expanded
    from ape.workflow.launch import launch
    from ape.workflow.plan import Plan
    from ape.workflow.schema import normalised, read_yaml

    model = out.resolve()
    work = model.parent / f"{model.name}.work"
    options = {"lang": lang, "dev": dev, "test": test, "mt_command": mt_command}
    options["source_lang"] = source_lang
    values = read_yaml(config) if config else {}
    values |= {key: value for key, value in options.items() if value is not None}
    values |= {"corpus": expanded(corpus), "model": model} | ({"rebuild": True} if rebuild else {})
    values |= {"alt_engines": alt_engine} if alt_engine else {}
    values = normalised(values, Path.cwd()) | {"results": "results"}
    if neural and isinstance(section := values.setdefault("neural", {}), dict):
        section["enabled"] = True
    # Whatever is wrong with the settings or the names of files shows before anything is written.
    Plan(Config.of(values))
    print(launch(values, work, cores or available_cores()), end="")
