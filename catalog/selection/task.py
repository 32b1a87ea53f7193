"""Design rules as values."""

from dataclasses import dataclass, field, fields
from typing import Literal, TypeAlias, get_args

from catalog._arguments import make_fields_plain, require
from catalog.chains.family import Family
from catalog.errors import InputError
from catalog.store.filters import ChainFilter, check_flag, check_number

ActuatorKind: TypeAlias = Literal["grounded", "cylinders", "any"]


@dataclass(frozen=True, slots=True, kw_only=True)
class PairFilter:
    """Conditions on a frame and an end-effector, all of which must hold.

    A link's degree is its number of joints. `effector_ends_path` asks that the end-effector be the first or
    last link of a binary path of that length. The Add-links are the candidate's. `idle_links=False` asks
    for a way to drive it in which every link works.
    """

    frame_min_degree: int | None = None
    frame_max_degree: int | None = None
    effector_min_degree: int | None = None
    effector_max_degree: int | None = None
    effector_ends_path: int | None = None
    adjacent: bool | None = None
    share_minimum_loop: bool | None = None
    connectivity: int | None = None
    add_links: int | None = None
    max_add_links: int | None = None
    idle_links: bool | None = None

    def __post_init__(self) -> None:
        make_fields_plain(self)
        for name in (each.name for each in fields(self) if getattr(self, each.name) is not None):
            if name in ("adjacent", "share_minimum_loop", "idle_links"):
                check_flag(name, getattr(self, name))
            elif name == "connectivity":
                check_number(name, self.connectivity, 1, 3)
            else:
                check_number(name, getattr(self, name), 0 if name.endswith("add_links") else 1)
        for link in ("frame", "effector"):
            least, most = getattr(self, f"{link}_min_degree"), getattr(self, f"{link}_max_degree")
            if least and most and least > most:
                raise InputError(f"The {link}'s least degree, {least}, is above its greatest, {most}.")


@dataclass(frozen=True, slots=True, kw_only=True)
class ActuatorRule:
    """Where the actuators may be: at joints of the frame, in cylinders, or at any joints.

    With `drives_effector`, one of them is at a joint of the end-effector or, for cylinders, is hinged to it
    on its own binary path. Unless `required`, a candidate without a valid choice is kept and flagged.
    """

    kind: ActuatorKind = "any"
    drives_effector: bool = False
    required: bool = False

    def __post_init__(self) -> None:
        make_fields_plain(self)
        if self.kind not in get_args(ActuatorKind):
            raise InputError(f'kind is "grounded", "cylinders" or "any", not {self.kind!r}.')
        check_flag("drives_effector", self.drives_effector)
        check_flag("required", self.required)


@dataclass(frozen=True, slots=True, kw_only=True)
class Task:
    """The rules of a design task. `links` lists the sizes to search, each with this `dof`.

    `sliders` adds the valid placings of up to that many, and `sliders_on_frame` keeps them on the frame.
    """

    name: str = "Task"
    description: str = ""
    links: tuple[int, ...] = ()
    dof: int | None = None
    fractionated: bool = False
    multiple_joints: int | Literal["all"] = 0
    chain: ChainFilter = field(default_factory=ChainFilter)
    pair: PairFilter = field(default_factory=PairFilter)
    actuators: ActuatorRule | None = None
    sliders: int = 0
    sliders_on_frame: bool = False

    def __post_init__(self) -> None:
        make_fields_plain(self)
        require(self.chain, ChainFilter, "ChainFilter(…)")
        require(self.pair, PairFilter, "PairFilter(…)")
        for name in ("name", "description"):
            if not isinstance(getattr(self, name), str):
                raise InputError(f"{name} is text in quotes, not {getattr(self, name)!r}.")
        sizes = self.links if isinstance(self.links, tuple) else (self.links,)
        for links in sizes:
            check_number("links", links, 1)
        object.__setattr__(self, "links", tuple(sorted(set(sizes))))
        if self.dof is not None:
            check_number("dof", self.dof, 1)
        check_number("sliders", self.sliders, 0)
        check_flag("sliders_on_frame", self.sliders_on_frame)
        check_flag("fractionated", self.fractionated)
        if self.multiple_joints != "all":
            check_number('multiple_joints, unless "all",', self.multiple_joints, 0)


def families_of(task: Task) -> list[Family]:
    require(task, Task, "read_task")
    if not task.links or task.dof is None:
        raise InputError("The task names no family. Give links and dof under [family], or --links and --dof.")
    return [Family(links, task.dof, task.fractionated, task.multiple_joints) for links in task.links]
