"""The mechanism that a request carries, and which of its motions is meant. The server keeps none."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

import catalog
from catalog import Assembly, InputError, Mechanism
from catalog.kinematics.solver.branch import branches_of
from catalog.web.playback import STEPS, Track, cycle_track, input_track

_MOST = {
    **dict.fromkeys(("links", "sliders", "contacts", "couplings", "loads", "springs", "dampers"), 40),
    **{"points": 120, "inputs": 12},
}

Rows = Annotated[list[list[float]], Field(max_length=200)]


class Subject(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    mechanism: dict[str, Any] = Field(description="The structure of a mechanism file.")

    def checked(self) -> Mechanism:
        return within_limits(catalog.mechanism_from_dict(self.mechanism))


class Playback(Subject):
    route: Rows = Field([], description="The rows of inputs that it has gone through since its sketch.")
    cycle: Rows = Field([], description="Rows of inputs to go through. They add a track after the inputs'.")
    branch: int = Field(0, ge=0, description="Which of the branches that meet at a singular sketch, from 0.")

    def start(self, mechanism: Mechanism) -> Assembly | None:
        if not self.branch:
            return None
        if self.branch >= len(branches := branches_of(mechanism)):
            raise InputError("not so many meet at the sketch.", option="branch")
        chosen = branches[self.branch]
        return Assembly(chosen.locked.mechanism, (0.0,) * len(mechanism.inputs), chosen.way)


class Played(Playback):
    track: int | None = Field(None, ge=0, description="Which input moves, from 0; or after them, the cycle.")
    speed: float | None = Field(
        None, gt=0, lt=1e12, description="Of the input, or in rows, a second. Without it forces are static."
    )
    acceleration: float = Field(0, gt=-1e12, lt=1e12, description="Of the input, at each pose.")
    loads: Rows = Field([], description="For each row of the cycle, a force on the point P.")
    backwards: bool = Field(False, description="The input falls, which turns friction and dampers round.")

    def played(self, steps: int = STEPS) -> Track:
        mechanism, number, speed = self.checked(), self.track or 0, self.speed or 1
        if self.cycle and number == len(mechanism.inputs):
            return cycle_track(mechanism, self.cycle, speed, steps)
        if number >= max(len(mechanism.inputs), 1):
            raise InputError("the mechanism has no such input.", option="track")
        speed = -speed if self.backwards else speed
        return input_track(
            mechanism, self.route, number, speed, self.start(mechanism), steps, self.acceleration
        )


class Loaded(Played):
    hand: str | None = Field(None, description="A point at which a hand does the one input's work.")
    pressure: float | None = Field(None, description="In the cylinders, in Pa. It gives their least bores.")
    rod: float | None = Field(None, description="The diameter of a cylinder's rod, over its bore.")


def within_limits(mechanism: Mechanism) -> Mechanism:
    for section, most in _MOST.items():
        if len(getattr(mechanism, section)) > most:
            raise InputError(
                f"the page takes at most {most}. The command line takes larger mechanisms.", key=section
            )
    return mechanism
