"""What the routes work with."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from fastapi import Depends, Request

from ape.editor import PostEditor
from ape.server.assistance import Assistance
from ape.server.editing_log import EditingLog
from ape.server.jobs import Job, Jobs
from ape.server.judgments import JudgmentStore
from ape.server.polls import Polls
from ape.server.qualities import Qualities
from ape.server.upstream import Upstream


@dataclass(frozen=True)
class Services:
    editor: PostEditor
    # The model as it was named, with no link followed. What the server writes goes beside it.
    model_path: Path
    assistance: Assistance
    jobs: Jobs
    log: EditingLog
    polls: Polls
    qualities: Qualities
    judgments: JudgmentStore
    upstream: Upstream | None
    token: str | None


async def _services(request: Request) -> Services:
    services: Services = request.app.state.services
    return services


Provided = Annotated[Services, Depends(_services)]


def _job(job: str, services: Provided) -> Job:
    return services.jobs.job(job)


# The job that the route's path names.
NamedJob = Annotated[Job, Depends(_job)]
