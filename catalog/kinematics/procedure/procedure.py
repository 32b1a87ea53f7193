"""The procedure that solves a mechanism, as data and as a manual.

Yamamoto, Iwatsuki and Ikeda, "Automated kinematic analysis of closed-loop planar link mechanisms" (2020).
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal

from catalog.analysis.assur import group_class
from catalog.kinematics.planning.bodies import FRAME, Locked
from catalog.kinematics.planning.groups import Group
from catalog.kinematics.planning.plan import Kind, Stage, Step
from catalog.kinematics.planning.trusses import truss_of
from catalog.kinematics.procedure.add_link_choice import AddLink, Choice, choose_add_links
from catalog.kinematics.procedure.lj_matrix import Bar, lj_matrix
from catalog.kinematics.solver.branch import branch_of
from catalog.mechanisms.mechanism import Mechanism


@dataclass(frozen=True, slots=True)
class ProcedureGroup:
    """An Assur group of a procedure. Links that an input joins count as one.

    Attributes
    ----------
    links : tuple of str
        Its links.
    group_class : int
        Its class, which is 2 for a dyad. A coupling counts as a binary link. A lone link is redundant, and
        of class 0.
    inner_joints : tuple of str
        The joints between its own links, and its couplings.
    outer_joints : tuple of str
        The joints that hold it to the links before it.
    truss : str or None
        The id of the Baranov truss that it makes with all that is placed before it, if that is known.
    assemblies : int or None
        That truss's number of assemblies over the complex numbers, which bounds the real ones.

    Examples
    --------
    >>> from catalog import example
    >>> procedure(example("four-bar")).groups[0].links
    ('coupler', 'rocker')
    """

    links: tuple[str, ...]
    group_class: int
    inner_joints: tuple[str, ...]
    outer_joints: tuple[str, ...]
    truss: str | None = None
    assemblies: int | None = None

    @property
    def name(self) -> str:
        """What books call it: a dyad, a triad, a tetrad, or else a group of its class."""
        if self.group_class == 2 or self.truss == "5-0-1":
            return {2: "dyad", 3: "triad", 4: "tetrad"}[self.group_class]
        return f"group of class {self.group_class}" if self.group_class else "redundant link"


@dataclass(frozen=True, slots=True)
class ProcedureStep:
    """One line of a procedure's manual.

    Attributes
    ----------
    kind : str
        One of "frame", "input", "dyad", "add-link", "place", "close" and "coupling".
    links : tuple of str
        The links that it places.
    joints : tuple of str
        The joints by which it does so.
    text : str
        The step as a sentence.
    type : str or None
        For a dyad, its joints as letters, such as "RRR" or "RRP".

    Examples
    --------
    >>> from catalog import example
    >>> procedure(example("slider-crank")).steps[-1].type
    'RRP'
    """

    kind: Literal["frame", "input", "dyad", "add-link", "place", "close", "coupling"]
    links: tuple[str, ...]
    joints: tuple[str, ...]
    text: str
    type: str | None = None


@dataclass(frozen=True, slots=True)
class Procedure:
    """How a mechanism is solved, as `procedure` returns it.

    Attributes
    ----------
    lj_matrix : tuple of tuple of int
        The LJ-matrix: 1 for a pin and 2 for a slider, and negative if the joint is on the frame.
    joints : tuple of str
        The joint of each of its rows.
    bars : tuple
        The bar of each of its columns, with its two `joints`, and the `link` or `input` that it stands for.
    groups : tuple of ProcedureGroup
        The Assur groups, in solving order.
    steps : tuple of ProcedureStep
        The steps that place every link.
    add_link_candidates : tuple of AddLink
        Every candidate for each Add-link.

    Examples
    --------
    >>> from catalog import example
    >>> procedure(example("geared-five-bar")).manual[2]
    '3. Place wheel by Q and mesh.'
    """

    lj_matrix: tuple[tuple[int, ...], ...]
    joints: tuple[str, ...]
    bars: tuple[Bar, ...]
    groups: tuple[ProcedureGroup, ...]
    steps: tuple[ProcedureStep, ...]
    add_link_candidates: tuple[AddLink, ...]

    @property
    def add_links(self) -> tuple[AddLink, ...]:
        """The Add-links that the steps use: the fewest possible."""
        return tuple(candidate for candidate in self.add_link_candidates if candidate.chosen)

    @property
    def manual(self) -> tuple[str, ...]:
        """The steps as numbered sentences."""
        return tuple(f"{number}. {step.text}" for number, step in enumerate(self.steps, 1))

    def to_dict(self) -> dict[str, Any]:
        """The procedure as `catalog procedure --format json` prints it."""
        return {
            key: _listed(value)
            for key, value in (asdict(self) | {"add_links": tuple(map(asdict, self.add_links))}).items()
        }


def procedure(mechanism: Mechanism) -> Procedure:
    """Find the steps that place every link of a mechanism with the fewest Add-links.

    Parameters
    ----------
    mechanism
        A mechanism with one input for each degree of freedom.

    Returns
    -------
    Procedure
        The LJ-matrix, the Assur groups, the steps and the candidates for each Add-link.

    Examples
    --------
    >>> from catalog import example
    >>> found = procedure(example("stephenson"))
    >>> len(found.add_links), len(found.add_link_candidates)
    (1, 9)
    """
    branch = branch_of(mechanism)
    locked, choice = branch.locked, choose_add_links(branch)
    joints, bars, matrix = lj_matrix(locked)
    groups = tuple(_group(locked, group) for stage in choice.stages for group in stage.groups)
    manual = Manual(locked, choice)
    steps = [*manual.opening(), *(line for stage in choice.stages for line in manual.stage(stage))]
    return Procedure(matrix, joints, bars, groups, tuple(steps), choice.candidates)


class Manual:
    """Puts steps into words."""

    def __init__(self, locked: Locked, choice: Choice) -> None:
        self._locked = locked
        self._add_links = {locked.body_of[each.link]: each for each in choice.candidates if each.chosen}

    def opening(self) -> Iterator[ProcedureStep]:
        frame = self._locked.mechanism.frame
        joints = tuple(joint.name for joint in self._locked.joints_of[frame])
        yield ProcedureStep("frame", (frame,), joints, f"Fix {frame}, and with it {_listing(joints)}.")
        for body in self._locked.bodies:
            for link, parent, joint, number, _ in body.mounts:
                if number is None:
                    text = f"Hold {link} still on {parent}: its spin about {joint.name} moves nothing."
                else:
                    motion = f"Slide {link} along" if joint.sliding else f"Turn {link} about"
                    effect = (
                        "that places it"
                        if body is self._locked.bodies[FRAME]
                        else "the two are then one body"
                    )
                    text = f"{motion} {joint.name} on {parent} by input {number + 1}; {effect}."
                yield ProcedureStep("input", (parent, link), (joint.name,), text)

    def stage(self, stage: Stage) -> Iterator[ProcedureStep]:
        """A line for each step and, if there are Add-links, one for closing them."""
        yield from map(self.step, stage.steps)
        own = [self._add_links[step.bodies[0]] for step in stage.steps if step.kind is Kind.ADD_LINK]
        if own:
            links = _links(self._locked, (step.bodies[0] for step in stage.steps if step.kind is Kind.PLACE))
            which = f"Add-link{'s' * (len(own) > 1)} {_listing([str(each.number) for each in own])}"
            goal = f"{_listing(links) or 'every link'} fit{'s' * (len(links) < 2)}"
            text = f"Adjust {which} by Newton's method, repeating the steps from there, until {goal}."
            yield ProcedureStep("close", links, tuple(joint for each in own for joint in each.joints), text)

    def step(self, step: Step) -> ProcedureStep:
        joints = tuple(self._locked.joints[joint].name for joint in step.joints)
        links = _links(self._locked, step.bodies)
        bodies = ["+".join(self._locked.bodies[body].links) for body in step.bodies]
        if step.kind is Kind.DYAD:
            kind = "".join("RP"[self._locked.joints[joint].sliding] for joint in step.joints)
            near, inner, far = joints
            text = f"Solve the {kind} dyad of {_listing(bodies)} for {inner}, from {near} and {far}."
            return ProcedureStep("dyad", links, joints, text, kind)
        if step.kind is Kind.PLACE:
            text = f"Place {bodies[0]} by {_listing(joints)}, which leaves a constraint over."
            return ProcedureStep("place", links, joints, text)
        if step.kind is Kind.COUPLED:
            joints += tuple(self._locked.couplings[number].joint for number in step.couplings)
            return ProcedureStep("coupling", links, joints, f"Place {bodies[0]} by {_listing(joints)}.")
        added = self._add_links[step.bodies[0]]
        if len(added.joints) == 1:
            text = f"As Add-link {added.number}, hold {joints[0]} still; that places {bodies[0]}."
            return ProcedureStep("add-link", links, joints, text)
        known, unknown = added.joints
        text = (
            f"Join {known} to {unknown} by Add-link {added.number}, and solve its dyad with {bodies[0]} "
            f"for {unknown}, from {known} and {joints[0]}."
        )
        return ProcedureStep("add-link", links, (known, unknown, *joints), text)


def _group(locked: Locked, group: Group) -> ProcedureGroup:
    contours = [[body for body in locked.joined[joint] if body in group.bodies] for joint in group.inner]
    # A coupling counts as a binary link, and so as one more body.
    for number in group.couplings:
        for end in locked.coupled[number][:2]:
            contours += [[body, len(locked.bodies) + number] for body in group.bodies if end >> body & 1][:1]
    couplings = tuple(locked.couplings[number].joint for number in group.couplings)
    inner, outer = (
        tuple(locked.joints[joint].name for joint in joints) for joints in (group.inner, group.outer)
    )
    kind = group_class(contours) if contours else 0
    return ProcedureGroup(
        _links(locked, group.bodies), kind, inner + couplings, outer, *truss_of(locked, group)
    )


def _links(locked: Locked, bodies: Iterable[int]) -> tuple[str, ...]:
    return tuple(link for body in bodies for link in locked.bodies[body].links)


def _listing(names: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def _listed(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _listed(each) for key, each in value.items()}
    return list(map(_listed, value)) if isinstance(value, tuple) else value
