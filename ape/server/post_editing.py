"""Working on a job: what a segment starts from, confirming it, and the file that comes of it."""

import threading
from collections.abc import Sequence

from ape.corpus.document import State
from ape.errors import ApeError
from ape.server.editing_log import Visit
from ape.server.jobs import Job, JobSegment
from ape.server.services import Services
from ape.server.weblate import withdraw_if_learnt
from ape.text.edits import Correction

# A confirmation that is sent again must find the first one finished.
_ONE_AT_A_TIME = threading.Lock()


def editable(services: Services, job: Job, position: int) -> JobSegment:
    segment = services.jobs.segment(job.id, position)
    if segment.kind == "locked":
        raise ApeError(f"This segment is locked in {job.name}.")
    return segment


def suggestions(services: Services, job: Job, segments: Sequence[JobSegment]) -> list[Correction]:
    """The text that each of the segments starts from, given all that is learnt by now."""
    slots = services.jobs.file(job.id).slots
    with_mt = [segment for segment in segments if segment.has_mt]
    corrections = services.editor.in_context(job.context).correct_many(
        [segment.mt for segment in with_mt], [segment.source for segment in with_mt]
    )
    found = {segment.position: Correction(segment.mt, (), segment.mt) for segment in segments}
    for segment, correction in zip(with_mt, corrections, strict=True):
        slot = slots[segment.position]
        if segment.shown != "raw" and (slot.fits(correction.text) or not slot.fits(segment.mt)):
            found[segment.position] = correction._replace(edits=()) if job.is_study else correction
    return [found[segment.position] for segment in segments]


def confirm(services: Services, job: Job, position: int, visit: Visit) -> list[int] | None:
    """The repeats that were filled in; None if another tab's text must be looked at first.

    If this is cut short at any step, sending it again finishes it.
    """
    if visit.text is None:
        raise ApeError("A confirmation needs a text.")
    jobs, editor = services.jobs, services.editor.in_context(job.context)
    with _ONE_AT_A_TIME:
        segment = editable(services, job, position)
        if refusal := jobs.file(job.id).refusal(position, visit.text):
            raise ApeError(refusal)
        if services.log.is_contested(segment, visit):
            return None
        is_learnt = segment.journal_entry is not None
        # Once it has learnt the segment, ape's correction is no measure of its help.
        if segment.has_mt and segment.suggestion is not None:
            jobs.count_edits(segment, segment.suggestion, visit.text)
        elif segment.has_mt and segment.post_edit is None:
            jobs.count_edits(segment, suggestions(services, job, [segment])[0].text, visit.text)
        if is_learnt and segment.post_edit != visit.text:
            withdraw_if_learnt(editor, segment.journal_entry, segment.mt, segment.post_edit)
            jobs.set_journal_entry(segment, None)
            is_learnt = False
        services.log.save(segment, visit, confirms=True)
        if segment.has_mt and not is_learnt:
            jobs.set_journal_entry(segment, editor.learn(segment.mt, visit.text, segment.source))
        return [] if job.is_study else jobs.fill_repeats(segment, visit.text)


def finished_file(services: Services, job: Job, with_unconfirmed: bool) -> bytes:
    file, segments = services.jobs.file(job.id), services.jobs.segments(job.id)
    changes = {
        segment.position: (segment.post_edit, State.TRANSLATED)
        for segment in segments
        if segment.post_edit is not None
    }
    if with_unconfirmed and not job.is_study:
        left = [one for one in segments if one.post_edit is None and one.kind != "confirmed"]
        for segment, suggestion in zip(left, suggestions(services, job, left), strict=True):
            # A draft that would damage the file gives way to ape's correction.
            for text in filter(None, (segment.draft, suggestion.text)):
                if file.refusal(segment.position, text) is None:
                    if text != file.slots[segment.position].segment.text:
                        changes[segment.position] = (text, State.NEEDS_REVIEW)
                    break
    return file.written(changes)
