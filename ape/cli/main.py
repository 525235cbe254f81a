"""The `ape` command: its help, its messages and its exit codes."""

import atexit
import os
import sys
import warnings
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from ape.cores import tune_interpreter
from ape.errors import ApeError, ApeWarning
from ape.stages.job import ERROR, WARNING, describe

# Each command is the function of its name in the module of its name.
_GROUPS = {
    "Main commands": ("train", "apply", "evaluate"),
    "Other commands": ("replay", "rules", "serve", "learn", "backup", "recover", "align"),
}
_COMMANDS = [name for names in _GROUPS.values() for name in names]


class _GroupedCommands(TyperGroup):
    """Typer groups commands only in its boxed help, which cuts long words short."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        for title, names in _GROUPS.items():
            with formatter.section(title):
                formatter.write_dl(
                    [(name.ljust(8), self.commands[name].get_short_help_str(99)) for name in names]
                )


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"ape {version('ape-pipeline')}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Learns from translators' post-edits, and corrects an MT engine's next output.

    Example: ape train dumps/ --lang de --out model && ape apply model new.mt
    """


def build_app(first_argument: str | None = None) -> typer.Typer:
    """Only the command that is called is loaded, so that it starts fast."""
    app = typer.Typer(
        cls=_GroupedCommands,
        callback=_options,
        rich_markup_mode=None,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for name in _COMMANDS:
        if first_argument == name or first_argument not in _COMMANDS:
            command = getattr(import_module(f"ape.cli.{name}"), name)
            app.command(name)(command)
    return app


def _show_warning(message: Warning | str, category: type[Warning], *_: object) -> None:
    kind = "" if issubclass(category, ApeWarning) else f"{category.__name__}: "
    print(f"{WARNING}{kind}{message}", file=sys.stderr)


def main() -> None:
    # Before NumPy loads: ape has no use for the threads that OpenBLAS would start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    tune_interpreter()
    warnings.showwarning = _show_warning  # type: ignore[assignment]
    try:
        try:
            build_app(sys.argv[1] if len(sys.argv) > 1 else None)(prog_name="ape")
        finally:
            sys.stdout.flush()
    except BrokenPipeError:
        # Python would try to flush again at exit, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except KeyboardInterrupt:
        sys.exit(130)
    except (ApeError, OSError) as error:
        sys.exit(f"{ERROR}{describe(error)}")


def command() -> None:
    """The installed `ape`. Freeing a model object by object would add a fifth to a short run."""
    has_succeeded = False
    # The first to be registered runs last, when all else has been closed.
    atexit.register(lambda: has_succeeded and os._exit(0))
    try:
        main()
    except SystemExit as end:
        has_succeeded = not end.code
        raise
