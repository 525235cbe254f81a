"""What the model would change, and the user's switches for it."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query
from pydantic import BaseModel

from ape.server.limits import Context, Name, SegmentText
from ape.server.served_models import NamedJob, Provided

router = APIRouter(prefix="/api")

_MOST_LISTED = 2000


class RuleSwitch(BaseModel):
    rule: Name
    switch: Literal["on", "off", "always"]
    context: Context = "default"


class RefusedEdit(BaseModel):
    old: SegmentText
    new: SegmentText


@router.get("/rules")
def list_rules(
    services: Provided,
    context: Context = "default",
    search: Name = "",
    limit: Annotated[int, Query(ge=1, le=_MOST_LISTED)] = 100,
) -> list[dict[str, Any]]:
    """The most useful first."""
    rules = services.editor.in_context(context).rules(search or None, limit)
    return [rule._asdict() | {"example": rule.example and rule.example._asdict()} for rule in rules]


@router.put("/rules/switch", status_code=204)
def switch_rule(choice: RuleSwitch, services: Provided) -> None:
    services.editor.in_context(choice.context).switch(choice.rule, choice.switch)


@router.post("/jobs/{job}/refused-edits")
def refuse_edit(job: NamedJob, edit: RefusedEdit, services: Provided) -> str:
    """Switches the edit off in the job's context. Gives its rule's id."""
    return services.editor.in_context(job.context).switch_edit(edit.old, edit.new, "off")
