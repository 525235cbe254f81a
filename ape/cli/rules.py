"""`ape rules`: shows what a model would change, and lets the user overrule it."""

import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, BadParameter, Option

from ape.errors import ApeError, ApeWarning

if TYPE_CHECKING:
    from ape.editor import PostEditor
    from ape.patterns.rulebook import ListedRule
    from ape.patterns.switches import Switch


def rules(
    model: Annotated[Path, Argument(metavar="MODEL", help="The folder that training wrote.")],
    search: Annotated[
        str | None, Option(metavar="TEXT", help="Only the rules that have this text.")
    ] = None,
    limit: Annotated[int | None, Option(min=1, metavar="N", help="Only the first N.")] = None,
    context: Annotated[
        str, Option(metavar="NAME", help="Whose learnt pairs and switches count.")
    ] = "default",
    json: Annotated[bool, Option("--json", help="Print one JSON object a line.")] = False,
    conflicts: Annotated[
        bool, Option("--conflicts", help="Show the wordings that were corrected in several ways.")
    ] = False,
    off: Annotated[list[str] | None, Option(metavar="ID", help="Never make this edit.")] = None,
    on: Annotated[
        list[str] | None, Option(metavar="ID", help="Leave this edit to ape's judgement again.")
    ] = None,
    always: Annotated[
        list[str] | None, Option(metavar="ID", help="Make this edit without a condition.")
    ] = None,
    export_sheet: Annotated[
        Path | None, Option(metavar="FILE", help="Write the rules for review: .xlsx or .csv.")
    ] = None,
    import_sheet: Annotated[
        Path | None, Option(metavar="FILE", help="Set the switches of a reviewed sheet.")
    ] = None,
    export_terms: Annotated[
        Path | None,
        Option(metavar="FILE", help="Write the terms: .tbx, or two columns as .tsv or .csv."),
    ] = None,
    source_lang: Annotated[
        str | None, Option(metavar="CODE", help="For TBX, if the model does not know it.")
    ] = None,
) -> None:
    """Show what a model has learnt, most useful first, and switch its edits off or on.

    Examples:

        ape rules model --search app --limit 20

        ape rules model --off 3f9a1c27 --context acme

        ape rules model --export-sheet review.xlsx --export-terms terms.tbx
    """
    from ape.editor import PostEditor
    from ape.report import rule_list

    given: list[tuple[str, Switch]] = [(one, "off") for one in off or ()]
    given += [(one, "on") for one in on or ()]
    given += [(one, "always") for one in always or ()]
    if len(dict(given)) < len(set(given)):
        raise BadParameter("a rule can have only one of --off, --on and --always.")
    editor = PostEditor.load(model, context=context)
    switches = (_switches_of_sheet(editor, import_sheet) if import_sheet else {}) | dict(given)
    if switches:
        _switch(editor, switches)
    if export_sheet or export_terms:
        listed = editor.rules(search, limit)
        _export(editor, model, listed, export_sheet, export_terms, source_lang)
    elif conflicts:
        groups = rule_list.matching(editor.conflicts(), search)[:limit]
        _print(list(map(rule_list.conflict_json if json else rule_list.conflict_text, groups)))
    elif json or not (given or import_sheet):
        listed = editor.rules(search, limit)
        _print(list(map(rule_list.rule_json if json else rule_list.rule_text, listed)))


def _switch(editor: "PostEditor", switches: "dict[str, Switch]") -> None:
    from ape.patterns.switches import is_rule_id
    from ape.report.rule_list import switched_text

    # A mistyped id is refused before anything has changed.
    for rule_id in sorted(switches, key=is_rule_id):
        editor.switch(rule_id, switches[rule_id])
    listed = {rule.id: rule for rule in editor.rules()}
    for rule_id, switch in switches.items():
        print(switched_text(rule_id, switch, listed.get(rule_id)), file=sys.stderr)


def _print(entries: list[str]) -> None:
    sys.stdout.buffer.writelines(f"{entry}\n".encode("utf-8", "replace") for entry in entries)
    if not entries:
        print("There is nothing to list.", file=sys.stderr)


def _switches_of_sheet(editor: "PostEditor", path: Path) -> "dict[str, Switch]":
    """Those that differ from the present ones."""
    from ape.report.rule_sheet import read_sheet

    rows = read_sheet(path)
    present = {rule.id: rule.switch for rule in editor.rules()}
    switches = {}
    for line, rule_id, switch in rows:
        if switch == present.get(rule_id, "on"):
            continue
        if rule_id in present:
            switches[rule_id] = switch
        else:
            message = f"{path}, line {line}: there is no rule {rule_id!r}, so it was not switched."
            warnings.warn(f"{message} Export the sheet again.", ApeWarning, stacklevel=1)
    print(f"{path}: {len(switches):,} of {len(rows):,} switches change.", file=sys.stderr)
    return switches


def _export(
    editor: "PostEditor",
    model: Path,
    listed: "list[ListedRule]",
    sheet: Path | None,
    terms: Path | None,
    source_lang: str | None,
) -> None:
    from ape.adapt.journal import journal_of
    from ape.corpus.output import check_not_an_input, open_output
    from ape.report.rule_sheet import rule_sheet
    from ape.report.term_export import exported_terms

    files = {}
    if sheet:
        content = rule_sheet(listed, _ending(sheet, ".xlsx", ".csv"))
        files[sheet] = content, f"{len(listed):,} rule(s)"
    if terms:
        ending = _ending(terms, ".tbx", ".tsv", ".csv")
        content, count = exported_terms(editor, listed, ending, source_lang)
        files[terms] = content, f"{count:,} term(s)"
    for path, (content, what) in files.items():
        check_not_an_input(path, [journal_of(model), *model.glob("*")])
        with open_output(path) as file:
            file.write(content)
        print(f"{what} written to {path}.", file=sys.stderr)


def _ending(path: Path, *allowed: str) -> str:
    if path.suffix.lower() not in allowed:
        raise ApeError(f"{path}: its ending tells the format. Use {' or '.join(allowed)}.")
    return path.suffix.lower()
