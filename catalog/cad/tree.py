"""A mechanism as a tree of joints from the frame, and the joints left over that close its loops."""

from typing import NamedTuple

from catalog.mechanisms.mechanism import Mechanism


class Joint(NamedTuple):
    """Two links at a pin or a slider. `sense` is -1 where it counts the parent's motion on the child.

    A link that only couplings hold is `free` to move in the plane.
    """

    name: str
    parent: str
    child: str
    at: complex
    input: int | None = None
    sense: int = 1
    free: bool = False

    def reversed(self) -> "Joint":
        return self._replace(parent=self.child, child=self.parent, sense=-self.sense)


def spanning_tree(mechanism: Mechanism) -> tuple[list[Joint], list[Joint]]:
    """The tree, parents first, and the rest. Inputs and sliders are in the tree wherever they can be."""
    waiting, reached, tree = _joints(mechanism), {mechanism.frame: 0}, []

    def rank(joint: Joint) -> tuple[bool, bool, int]:
        depth = reached.get(joint.parent, 0) + reached.get(joint.child, 0)
        return joint.input is None, joint.name not in mechanism.sliders, depth

    while len(reached) < len(mechanism.links):
        if edge := [joint for joint in waiting if (joint.parent in reached) != (joint.child in reached)]:
            waiting.remove(joint := min(edge, key=rank))
            joint = joint if joint.parent in reached else joint.reversed()
        else:
            link = next(link for link in mechanism.links if link not in reached)
            own = mechanism.links[link]
            joint = Joint(
                link, mechanism.frame, link, complex(*mechanism.points[own[0]]) if own else 0, free=True
            )
        tree.append(joint)
        reached[joint.child] = reached[joint.parent] + 1
    return tree, [joint.reversed() if joint.child == mechanism.frame else joint for joint in waiting]


def _joints(mechanism: Mechanism) -> list[Joint]:
    """A pin through d links is d - 1 pairs, among them those that are driven."""
    places = {name: slider.at for name, slider in mechanism.sliders.items()} | dict(mechanism.points)
    driven = [
        Joint(name, *links, complex(*places[name]), number)
        for number, (name, links) in enumerate(mechanism.inputs)
    ]
    joints = list(driven)
    for name, links in {**mechanism.pins, **{name: s.links for name, s in mechanism.sliders.items()}}.items():
        group = {link: link for link in links}
        for joint in (joint for joint in driven if joint.name == name):
            old, new = group[joint.child], group[joint.parent]
            group = {link: new if own == old else own for link, own in group.items()}
        first, *others = dict.fromkeys(group.values())
        joints += [Joint(name, first, other, complex(*places[name])) for other in others]
    return joints
