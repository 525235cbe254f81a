"""Results as CSV in which no text becomes a formula."""

import csv
import io
import unicodedata
from collections.abc import Iterable, Sequence

# The apostrophe is among them, so that taking one off always gives the text back.
_ESCAPED_STARTS = ("=", "+", "-", "@", "'")


def as_csv(header: Sequence[str], rows: Iterable[Iterable[object]]) -> bytes:
    """Excel needs the byte order mark to read UTF-8."""
    text = io.StringIO()
    # All text is quoted, since a spreadsheet may also split at semicolons or tabs.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(header)
    writer.writerows(map(_as_text, row) for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def _as_text(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    start = unicodedata.normalize("NFKC", cell.lstrip()[:1])
    return f"'{cell}" if start.startswith(_ESCAPED_STARTS) or cell[:1] in ("\t", "\r") else cell
