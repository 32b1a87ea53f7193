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
    """Conditions on a frame and an end-effector, all of which must hold. None rejects nothing.

    Parameters
    ----------
    frame_min_degree, frame_max_degree
        The least and the most joints on the frame.
    effector_min_degree, effector_max_degree
        The least and the most joints on the end-effector.
    effector_ends_path
        The end-effector is the first or last link of a path of so many binary links.
    adjacent
        Whether the two share a joint.
    share_minimum_loop
        Whether the two lie on one minimum loop.
    connectivity
        The degrees of freedom of the end-effector relative to the frame: 1, 2 or 3.
    add_links, max_add_links
        The candidate's exact number of Add-links, or the most.
    idle_links
        False asks for a way to drive it in which every link works.

    Examples
    --------
    >>> from catalog import Catalog, pairs
    >>> len(list(pairs(Catalog(), 4, 1, pair=PairFilter(adjacent=False))))
    1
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
    """Where a task allows the actuators to be.

    Parameters
    ----------
    kind
        "grounded" keeps them at joints of the frame, "cylinders" puts each between two binary links, and
        "any" allows every joint.
    drives_effector
        Whether one of them must be at a joint of the end-effector. A cylinder must be hinged to it, on its
        own binary path.
    required
        Whether to drop a candidate that has no valid choice. Otherwise it is kept and flagged.

    Examples
    --------
    >>> Task(links=(7,), dof=2, actuators=ActuatorRule(kind="cylinders")).actuators.kind
    'cylinders'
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
    """The rules that a structure must meet for a design task.

    Parameters
    ----------
    name, description
        Text for people.
    links
        The numbers of links to search.
    dof
        The degrees of freedom.
    fractionated
        Whether to add the fractionated chains.
    multiple_joints
        Add the chains with up to so many multiple joints, or "all".
    chain
        Conditions on the chain.
    pair
        Conditions on the frame and the end-effector.
    actuators
        Where the actuators may be. With None, they are not chosen.
    sliders
        Add the valid placings of up to so many sliders.
    sliders_on_frame
        Whether the sliders must be at joints of the frame.

    Examples
    --------
    >>> Task(links=(7, 9), dof=2, pair=PairFilter(connectivity=2)).links
    (7, 9)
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
