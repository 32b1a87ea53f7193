"""What a page may ask of a search."""

from typing import Any

from pydantic import BaseModel, Field

from catalog import InputError, Task, parse_task, task_text
from catalog.formats.target_file import target_from_dict
from catalog.synthesis.target import Target
from catalog.web.downloads import PartSizes

_MAX_SECONDS = 120


class Aim(BaseModel):
    target: dict[str, Any] = Field(description="The structure of a target file, with its rows in it.")

    def checked_target(self) -> Target:
        return target_from_dict(self.target)


class Order(Aim):
    max_links: int | None = Field(None, le=12)
    links: int | None = Field(None, le=12)
    sliders: int = Field(0, ge=0, le=3)
    task: str | None = Field(None, description="The name of a shipped task.")
    task_text: str | None = Field(None, description="A task file's text, instead.")
    stack: bool = Field(False, description="Keep only the designs whose flat parts have a stacking order.")
    parts: PartSizes = Field(PartSizes(), description="The sizes that they are stacked with.")
    seconds: float = Field(10, gt=0, le=_MAX_SECONDS)
    seed: int = Field(0, ge=0, lt=2**32)

    def checked_task(self) -> Task | None:
        if self.task and self.task_text:
            raise InputError("give a task by its name or by its text, not both.", option="task")
        # Never `read_task`, which would take a name for a path.
        text = task_text(self.task) if self.task else self.task_text
        return None if text is None else parse_task(text)
