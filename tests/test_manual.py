"""The manual's links lead somewhere, and its commands are valid usage."""

import re
import shlex
from itertools import takewhile

import pytest
from typer.main import get_command
from workflow_runs import ROOT

from ape.cli.main import build_app

PAGES = sorted(
    str(page.relative_to(ROOT))
    for pattern in ("*.md", "docs/**/*.md", "config/*.md", "data/*.md")
    for page in ROOT.glob(pattern)
)
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
COMMANDS = get_command(build_app()).commands


def prose(page):
    return BLOCK.sub("", page.read_text("utf-8"))


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_to_a_file_and_a_heading(name):
    page = ROOT / name
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", re.sub("`.*?`", "", prose(page))):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_links_every_page():
    linked = set(re.findall(r"\]\(([^)#]+)", (ROOT / "README.md").read_text("utf-8")))
    assert {name for name in PAGES if name.startswith("docs/")} <= linked


@pytest.mark.parametrize("name", PAGES)
def test_commands_are_valid_usage(name):
    for kind, block in BLOCK.findall((ROOT / name).read_text("utf-8")):
        if kind in ("", "sh", "console"):
            lines = block.replace("\\\n", " ")
            for line in re.findall(r"(?m)(?:^|[$|&] )ape (\w.*)", lines):
                words = shlex.split(line, comments=True)
                command, *arguments = takewhile(lambda word: word[0] not in "<>|&", words)
                COMMANDS[command].make_context(command, arguments)


@pytest.mark.parametrize("name", PAGES)
def test_options_that_the_prose_names_exist(name):
    for command, rest in re.findall(r"`ape (\w+)([^`]*)`", prose(ROOT / name)):
        options = {option for parameter in COMMANDS[command].params for option in parameter.opts}
        assert set(re.findall(r"--[\w-]+", rest)) <= options | {"--help"}
