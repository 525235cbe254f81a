"""Checks a configuration against workflow/schemas/config.schema.yaml."""

from collections.abc import Mapping
from contextlib import chdir
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from ape.corpus.location import absolute
from ape.errors import ApeError
from ape.workflow import ROOT

Values = dict[str, Any]

_KINDS = {
    "array": "a list",
    "boolean": "true or false",
    "integer": "a whole number",
    "null": "null",
    "number": "a number",
    "object": "a section of keys",
    "string": "text",
}


@cache
def schema() -> Values:
    return read_yaml(ROOT / "workflow/schemas/config.schema.yaml")


def read_yaml(path: Path) -> Values:
    try:
        values = yaml.safe_load(path.read_bytes())
    except OSError as error:
        raise ApeError(f"{path}: cannot read it: {error.strerror}.") from None
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{path}, line {mark.line + 1}" if mark else path
        raise ApeError(f"{place}: this is not YAML ({getattr(error, 'problem', error)}).") from None
    if not isinstance(values, dict | None):
        raise ApeError(f"{path} must hold lines of the form `key: value`.")
    return values or {}


def merged(under: Mapping[str, Any], over: Mapping[str, Any]) -> Values:
    return dict(under) | {
        key: merged(under[key], value)
        if isinstance(value, Mapping) and isinstance(under.get(key), Mapping)
        else value
        for key, value in over.items()
    }


def normalised(value: Any, folder: Path | None = None, rules: Values | None = None) -> Any:
    """Gives values the types that the schema wants, and anchors paths at `folder` if there is one.

    `snakemake --config` passes nested numbers as text, and YAML reads Norwegian, `no`, as false.
    """
    rules = schema() if rules is None else rules
    kinds = _kinds(rules)
    if "array" in kinds:
        items = value if isinstance(value, list) else [value]
        return [normalised(item, folder, rules["items"]) for item in items if item is not None]
    if isinstance(value, Mapping):
        known = rules.get("properties", {})
        return {key: normalised(item, folder, known.get(key, {})) for key, item in value.items()}
    if "object" in kinds and value is None:
        return {}
    if rules.get("format") == "language" and value is False:
        return "no"
    if "string" in kinds and (type(value) is int or isinstance(value, Path)):
        value = str(value)
    if isinstance(value, str) and kinds and ("string" not in kinds or value == "null"):
        try:
            return yaml.safe_load(value)
        except yaml.YAMLError:
            return value
    if isinstance(value, str) and value and folder and rules.get("format") == "corpus":
        with chdir(folder):
            return absolute(value)
    if isinstance(value, str) and value and folder and rules.get("format") == "path":
        return str(folder / Path(value).expanduser())
    if isinstance(value, str) and value and folder and rules.get("format") == "folder or name":
        path = folder / Path(value).expanduser()
        return str(path) if path.is_dir() else value
    return value


def check(values: Values) -> None:
    from jsonschema import Draft202012Validator

    error = next(Draft202012Validator(schema()).iter_errors(values), None)
    if error is None:
        return
    path = [key for key in error.absolute_path if isinstance(key, str)]
    if error.validator == "additionalProperties":
        known = list(error.schema["properties"])
        key = str(next(key for key in error.instance if key not in known))
        close = get_close_matches(key, known, 1)
        remedy = f"Did you mean '{close[0]}'?" if close else f"The keys are {', '.join(known)}."
        raise ApeError(f"The configuration has no key '{'.'.join([*path, key])}'. {remedy}")
    wanted = {
        "type": " or ".join(_KINDS[kind] for kind in _kinds(error.schema)),
        "enum": f"one of {', '.join(map(str, error.schema.get('enum', ())))}",
        "minimum": f"at least {error.validator_value}",
        "maximum": f"at most {error.validator_value}",
        "minLength": "a path",
        "pattern": error.schema.get("description"),
    }.get(str(error.validator))
    if wanted is None:
        raise ApeError(f"In the setting '{'.'.join(path)}', {error.message}.")
    raise ApeError(f"The setting '{'.'.join(path)}' must be {wanted}, not {error.instance!r}.")


def _kinds(rules: Mapping[str, Any]) -> list[str]:
    kinds = rules.get("type", [])
    return [kinds] if isinstance(kinds, str) else list(kinds)
