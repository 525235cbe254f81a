"""Confirming a segment: the post-edit is stored, and the model learns it once."""

import threading

from ape.editor import PostEditor
from ape.errors import ApeError
from ape.server.editing_log import Visit
from ape.server.jobs import Job, JobSegment
from ape.server.services import Services

# A confirmation that is sent again must find the first one finished.
_ONE_AT_A_TIME = threading.Lock()


def confirm_segment(services: Services, job: Job, position: int, visit: Visit) -> None:
    """If this is cut short at any step, sending it again finishes it."""
    if visit.text is None:
        raise ApeError("A confirmation needs a text.")
    jobs, editor = services.jobs, services.editor.in_context(job.context)
    with _ONE_AT_A_TIME:
        segment = jobs.segment(job.id, position)
        jobs.upload(job.id).check_writable(position, visit.text)
        is_learnt = segment.journal_entry is not None
        if is_learnt and segment.post_edit != visit.text:
            _withdraw(editor, segment)
            jobs.set_journal_entry(segment, None)
            is_learnt = False
        services.log.save(segment, visit, confirms=True)
        if not is_learnt:
            jobs.set_journal_entry(segment, editor.learn(segment.mt, visit.text, segment.source))


def _withdraw(editor: PostEditor, segment: JobSegment) -> None:
    # In a journal that was started anew, the number may be another pair's.
    lesson = (segment.journal_entry, segment.mt, segment.post_edit)
    for entry in editor.learnt():
        if (entry.id, entry.mt, entry.post_edit) == lesson:
            editor.withdraw(entry.id)
