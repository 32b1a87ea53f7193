"""Fill a language's template with one mechanism's sketch and procedure.

Names reach a program only as string literals, or in comments as printable ASCII, so none can become code.
"""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from importlib.resources import files
from itertools import zip_longest
from string import Template
from typing import Literal

import numpy as np

from catalog.errors import InputError
from catalog.kinematics.motion.motion import input_range
from catalog.kinematics.planning.bodies import FRAME
from catalog.kinematics.planning.plan import Stage
from catalog.kinematics.procedure.add_link_choice import choose_add_links
from catalog.kinematics.procedure.procedure import Manual
from catalog.kinematics.solver.branch import branch_of
from catalog.kinematics.solver.leaving import Leaving
from catalog.kinematics.solver.tabulating import Joining, Tables
from catalog.mechanisms.mechanism import Mechanism, refuse_couplings, require_mechanism

_STEPS = 37


class _Python:
    """How things are spelled in Python."""

    mark = "#"

    def text(self, name: str) -> str:
        return ascii(name)

    def listing(self, items: Iterable[str]) -> str:
        return f"[{', '.join(items)}]"

    def record(self, items: Iterable[str]) -> str:
        return f"({', '.join(items)})"

    def entry(self, key: str, values: Sequence[str]) -> str:
        return f"    {key}: {self.record(values) if len(values) > 1 else values[0]},"

    def row(self, values: Sequence[str]) -> str:
        return f"    {self.record(values)},"

    def step(self, function: str, joints: Iterable[str]) -> str:
        return f"step({function}, {', '.join(joints)}),"

    def stage(self, links: str, steps: Sequence[str], joints: Sequence[str]) -> str:
        lines = [f"{links},", *_block("[", steps, "],"), *_block("[", [f"{j}," for j in joints], "],")]
        return textwrap.indent("\n".join(_block("stage(", lines, "),")), " " * 8)

    def comment(self, text: str) -> str:
        return f"{self.mark} {ascii(text)[1:-1]}"


class _Matlab(_Python):
    mark = "%"

    def text(self, name: str) -> str:
        if name.isascii() and name.isprintable():
            return "'" + name.replace("'", "''") + "'"
        return f"native2unicode(uint8({list(name.encode(errors='replace'))}), 'UTF-8')"

    def listing(self, items: Iterable[str]) -> str:
        return f"{{{', '.join(items)}}}"

    record = listing

    def entry(self, key: str, values: Sequence[str]) -> str:
        return self.row([key, *values])

    def row(self, values: Sequence[str]) -> str:
        return f"    {', '.join(values)}"

    def step(self, function: str, joints: Iterable[str]) -> str:
        return self.listing([f"@{function}", *joints])

    def stage(self, links: str, steps: Sequence[str], joints: Sequence[str]) -> str:
        lines = [*_block("steps = {", steps, "};"), *_block("joints = {", joints, "};")]
        return "\n".join([*lines, f"m.stages{{end + 1}} = stage(m, {links}, steps, joints);"])


_LANGUAGES = {"python": _Python(), "matlab": _Matlab()}


def program(mechanism: Mechanism, language: Literal["python", "matlab"] = "python") -> str:
    """Write a stand-alone program that follows `procedure` and gives the same poses as `solve`.

    Parameters
    ----------
    mechanism
        A mechanism of pins and sliders. Gears, belts, racks and slots are refused.
    language
        "python", or "matlab" for MATLAB and Octave.

    Returns
    -------
    str
        The source of the program, which does not need this package.

    Examples
    --------
    >>> from catalog import example
    >>> "rocker" in program(example("four-bar"))
    True
    """
    if language not in _LANGUAGES:
        raise InputError(f"A program is written in 'python' or 'matlab', not in {language!r}.")
    require_mechanism(mechanism)
    refuse_couplings(mechanism, "a stand-alone program")
    spell, branch = _LANGUAGES[language], branch_of(mechanism)
    locked, choice = branch.locked, choose_add_links(branch)
    tables, manual, exact = Tables(locked, choice.stages), Manual(locked, choice), locked.mechanism
    # The frame's body is the first stage, and has no steps.
    stages = [_stage(spell, tables, manual, stage) for stage in (Stage((), ()), *choice.stages)]
    first, last = (f"[{', '.join(map(repr, ends.tolist()))}]" for ends in input_range(mechanism))
    points = [
        spell.entry(spell.text(name), [repr(float(x)), repr(float(y)), spell.text(tables.carriers[name])])
        for name, (x, y) in exact.points.items()
    ]
    sliders = [
        spell.entry(spell.text(name), [repr(float(each.angle))]) for name, each in exact.sliders.items()
    ]
    way = branch.way
    strokes = np.zeros(len(exact.inputs)) if way is None else way.strokes
    offsets = branch.offsets if isinstance(branch, Leaving) else 0 * strokes
    pose = [] if way is None else [branch.scaled(*way.motions[link]) for link in tables.number]
    template = Template(files(__package__).joinpath(f"{language}.template").read_text(encoding="ascii"))
    return template.substitute(
        title=spell.comment(f"Mechanism: {exact.name}")[2:],
        points="\n".join(points),
        sliders="\n".join(sliders),
        links=spell.listing(map(spell.text, tables.number)),
        drives="\n".join(_drives(spell, tables)),
        inputs=spell.listing(spell.text(each.joint) for each in exact.inputs),
        first=first,
        last=last,
        steps=_STEPS,
        centre=f"{locked.centre.real!r}, {locked.centre.imag!r}",
        size=repr(float(locked.size)),
        start=f"[{', '.join(map(repr, strokes.tolist()))}]",
        offsets=f"[{', '.join(map(repr, offsets.tolist()))}]",
        start_pose="\n".join(spell.row(list(map(repr, row))) for row in pose),
        stages="\n".join(filter(None, stages)),
    )


def _drives(spell: _Python, tables: Tables) -> Iterator[str]:
    for body in tables.locked.bodies:
        for link, parent, joint, number, sign in body.mounts:
            # An idle link's sign is 0, so any input will do for it.
            yield spell.row([*map(spell.text, (joint.name, link, parent)), str((number or 0) + 1), str(sign)])


def _stage(spell: _Python, tables: Tables, manual: Manual, stage: Stage) -> str:
    def joints(found: Iterable[Joining]) -> list[str]:
        return [spell.record(map(spell.text, (joint.name, link, other))) for joint, link, other in found]

    bodies, lines = stage.bodies or (FRAME,), []
    links = [link for body in bodies for link in tables.locked.bodies[body].links]
    for step, line in zip_longest(stage.steps, manual.stage(stage)):
        lines.append(spell.comment(line.text))
        if step is not None:
            function = line.type.lower() if line.type else line.kind.replace("-", "_")
            lines.append(spell.step(function, joints(tables.step_joints(step))))
    moving = [spell.text(link) for link in links if link != tables.locked.mechanism.frame]
    return spell.stage(spell.listing(moving), lines, joints(tables.free_joints(bodies))) if moving else ""


def _block(opening: str, lines: Sequence[str], closing: str) -> list[str]:
    return [opening, *(f"    {line}" for line in lines), closing] if lines else [opening + closing]
