"""An automatic post-editor for machine translation."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ape.editor import PostEditor
    from ape.errors import ApeError
    from ape.text.edits import Correction, Edit

__all__ = ["ApeError", "Correction", "Edit", "PostEditor"]
_HOMES = {
    "ApeError": "errors",
    "Correction": "text.edits",
    "Edit": "text.edits",
    "PostEditor": "editor",
}


def __getattr__(name: str) -> Any:
    """Imports on first use, so that commands which need no model start fast."""
    if name not in _HOMES:
        raise AttributeError(f"module 'ape' has no attribute {name!r}")
    return getattr(import_module(f"ape.{_HOMES[name]}"), name)
