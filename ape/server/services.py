"""What the routes work with."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request

from ape.editor import PostEditor
from ape.server.assistance import Assistance
from ape.server.jobs import Jobs
from ape.server.judgments import JudgmentStore
from ape.server.polls import Polls
from ape.server.qualities import Qualities
from ape.server.store import Store
from ape.server.upstream import Upstream


@dataclass(frozen=True)
class Services:
    editor: PostEditor
    assistance: Assistance
    store: Store
    jobs: Jobs
    polls: Polls
    qualities: Qualities
    judgments: JudgmentStore
    upstream: Upstream | None
    token: str | None


async def _services(request: Request) -> Services:
    services: Services = request.app.state.services
    return services


Provided = Annotated[Services, Depends(_services)]
