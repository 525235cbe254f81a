import re
import shlex
import sys

import pytest
import typer

from ape.cli.main import build_app, main

COMMANDS = typer.main.get_command(build_app()).commands


@pytest.fixture
def run(monkeypatch, capsys):
    """The exit code as a shell would see it, and all that was printed."""
    monkeypatch.setattr("warnings.showwarning", None)
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")

    def call(arguments):
        monkeypatch.setattr(sys, "argv", ["ape", *arguments.split()])
        with pytest.raises(SystemExit) as stop:
            main()
        code, printed = stop.value.code, "".join(capsys.readouterr())
        return (1, printed + code) if isinstance(code, str) else (code, printed)

    return call


def test_the_three_main_commands_come_first(run):
    code, shown = run("--help")
    groups = shown.partition("Main commands:")[2].split("Other commands:")
    assert code == 0
    assert [re.findall(r"(?m)^  (\w+)", group) for group in groups] == [
        ["train", "apply", "evaluate"],
        ["replay", "rules", "serve", "learn", "backup", "recover", "align"],
    ]


@pytest.mark.parametrize("name", COMMANDS)
def test_the_examples_in_the_help_are_valid_usage(name):
    examples = re.findall(rf"ape {name} ([^<>\n]*)", COMMANDS[name].help.partition("Example")[2])
    assert examples
    for example in examples:
        COMMANDS[name].make_context(name, shlex.split(example))


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        ("evaluate --mt absent --pe absent absent", 1, "ape: error: absent: cannot read it"),
        ("evaluate --mt absent", 2, "Missing"),
        ("aply", 2, "No such command"),
    ],
)
def test_exit_codes(run, arguments, code, words):
    found, printed = run(arguments)
    assert found == code
    assert words in printed
