"""How much one request may ask."""

from typing import Annotated

from pydantic import Field

MAX_BODY_BYTES = 2 << 20
MAX_UPLOAD_BYTES = 32 << 20
MAX_SEGMENT_CHARACTERS = 10_000
MAX_BATCH_SEGMENTS = 500
MAX_JOB_SEGMENTS = 20_000
MAX_VISIT_EVENTS = 5_000

SegmentText = Annotated[str, Field(max_length=MAX_SEGMENT_CHARACTERS)]
Name = Annotated[str, Field(max_length=100)]
Context = Annotated[Name, Field(description="What one context learns, no other sees.")]
