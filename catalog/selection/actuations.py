"""The ways to drive a candidate."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import combinations, pairwise

from catalog.analysis.actuators import Actuator, actuator_sets, is_valid_actuator_set
from catalog.analysis.add_links import add_links
from catalog.analysis.idle import idle_links
from catalog.analysis.sliders import is_valid_placing
from catalog.chains.binary_paths import binary_paths
from catalog.chains.chain import Chain, Link
from catalog.selection.candidate import Actuation
from catalog.selection.task import ActuatorRule


class Actuations:
    """The valid actuator sets of one chain under a rule. Its pairs share most of the work."""

    def __init__(self, chain: Chain, rule: ActuatorRule) -> None:
        self._chain = chain
        self._rule = rule
        self._known: dict[tuple[Link, tuple[Actuator, ...]], int] = {}
        self._grounded: dict[Link, list[tuple[Actuator, ...]]] = {}

    def of(self, frame: Link, effector: Link) -> tuple[Actuation, ...]:
        """Every valid choice, those with the fewest Add-links first."""
        found = (self._actuation(frame, effector, actuators) for actuators in self._choices(frame, effector))
        return tuple(sorted(found, key=lambda actuation: actuation.add_links))

    def any_without_idle_links(self, frame: Link, effector: Link, most_add_links: int | None) -> bool:
        """Whether every link works in some choice, which is usually known long before all are tried."""
        return any(
            not idle_links(self._chain, frame, effector, actuators)
            and (most_add_links is None or self._add_links(frame, actuators) <= most_add_links)
            for actuators in self._choices(frame, effector)
        )

    def _actuation(self, frame: Link, effector: Link, actuators: tuple[Actuator, ...]) -> Actuation:
        sliding = list(map(set, self._chain.sliders))
        cylinders = tuple(
            each for each in actuators if self._rule.kind == "cylinders" or set(each) in sliding
        )
        idle = idle_links(self._chain, frame, effector, actuators)
        return Actuation(actuators, self._add_links(frame, actuators), cylinders, idle)

    def _add_links(self, frame: Link, actuators: tuple[Actuator, ...]) -> int:
        if (frame, actuators) not in self._known:
            self._known[frame, actuators] = add_links(self._chain, frame, actuators)
        return self._known[frame, actuators]

    def with_sliders(self, placed: Chain) -> "Actuations":
        """The same for a slider placing of the chain. Add-links are counted alike, so they are shared."""
        actuations = Actuations(placed, self._rule)
        actuations._known = self._known
        return actuations

    def _choices(self, frame: Link, effector: Link) -> Iterable[tuple[Actuator, ...]]:
        if self._rule.kind == "cylinders":
            return self._cylinder_sets(frame, effector)
        if self._rule.kind == "grounded" and frame not in self._grounded:
            self._grounded[frame] = list(actuator_sets(self._chain, grounded_on=frame))
        choices = self._grounded[frame] if self._rule.kind == "grounded" else self._anywhere
        if self._rule.drives_effector:
            return (chosen for chosen in choices if any(effector in actuator for actuator in chosen))
        return choices

    @cached_property
    def _anywhere(self) -> list[tuple[Actuator, ...]]:
        return list(actuator_sets(self._chain))

    @cached_property
    def _paths(self) -> list[tuple[Link, ...]]:
        return binary_paths(self._chain)

    def _cylinder_sets(self, frame: Link, effector: Link) -> Iterator[tuple[Actuator, ...]]:
        """A cylinder is a run of exactly two binary links, once the frame and end-effector are taken out."""
        cylinders: dict[Actuator, bool] = {}
        for path in self._paths:
            cuts = [-1, *(place for place, link in enumerate(path) if link in (frame, effector)), len(path)]
            for before, after in pairwise(cuts):
                if after - before == 3:
                    first, second = sorted(path[before + 1 : after], key=self._chain.index)
                    cylinders[first, second] = effector in path[max(before, 0) : after + 1]
        in_order = sorted(cylinders, key=lambda cylinder: self._chain.index(cylinder[0]))
        for chosen in combinations(in_order, self._chain.dof):
            drives = not self._rule.drives_effector or any(map(cylinders.get, chosen))
            if drives and is_valid_actuator_set(self._chain, chosen) and self._can_slide(chosen):
                yield chosen

    def _can_slide(self, cylinders: tuple[Actuator, ...]) -> bool:
        """Beside other sliders, a cylinder can be one too many."""
        return not self._chain.sliders or is_valid_placing(self._chain, (*self._chain.sliders, *cylinders))
