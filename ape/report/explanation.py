"""A correction with the evidence for each of its edits, as a line of JSON."""

import json

from ape.corpus.document import Segment
from ape.editor import PostEditor
from ape.text.edits import Correction


def explanation(editor: PostEditor, segment: Segment, correction: Correction) -> bytes:
    edits = [
        edit._asdict()
        | dict(zip(("rule", "reason"), editor.reason(correction, edit), strict=True))
        | {"examples": [example._asdict() for example in editor.examples(correction, edit)]}
        for edit in correction.edits
    ]
    record = {
        "id": segment.id,
        "line": segment.line,
        "source": segment.source,
        "mt": correction.mt,
        "text": correction.text,
        "edits": edits,
        "flags": [flag._asdict() for flag in editor.flags(correction, segment.source)],
    }
    # Readers that split lines by Unicode's rules would break an object at these three.
    escapes = {point: f"\\u{point:04x}" for point in (0x85, 0x2028, 0x2029)}
    return json.dumps(record, ensure_ascii=False).translate(escapes).encode() + b"\n"
