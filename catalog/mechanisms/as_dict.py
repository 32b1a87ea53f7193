"""A mechanism as plain tables and lists: the structure of its file."""

from collections.abc import Mapping
from itertools import zip_longest
from typing import Any

from catalog.mechanisms.joints import KINDS
from catalog.mechanisms.mechanism import Mechanism, require_mechanism


def mechanism_to_dict(mechanism: Mechanism) -> dict[str, Any]:
    """Give a mechanism as the plain tables and lists of its file.

    Parameters
    ----------
    mechanism
        The mechanism.

    Returns
    -------
    dict
        What `mechanism_from_dict` takes and JSON can hold. Empty tables and default values are left out.

    Examples
    --------
    >>> from catalog import example
    >>> mechanism_to_dict(example("four-bar"))["links"]["crank"]
    ['O', 'A']
    """
    require_mechanism(mechanism)
    data = {
        "name": mechanism.name,
        "frame": mechanism.frame,
        "unit": mechanism.unit,
        "gravity": mechanism.gravity,
        "points": mechanism.points,
        "links": mechanism.links,
        "lengths": {"-".join(ends): length for ends, length in mechanism.lengths.items()},
        **{
            section: {name: _given(joint) for name, joint in getattr(mechanism, section).items()}
            for section in KINDS
        },
        "masses": {link: _given(mass) for link, mass in mechanism.masses.items()},
        "loads": {name: _given(load) for name, load in mechanism.loads.items()},
        "springs": {name: _given(spring) for name, spring in mechanism.springs.items()},
        "dampers": {name: _given(damper) for name, damper in mechanism.dampers.items()},
        "friction": {joint: _given(friction) for joint, friction in mechanism.friction.items()},
        "inputs": [
            each._asdict()
            | ({"range": ends} if ends else {})
            | ({"speed": mechanism.speeds[each.joint]} if each.joint in mechanism.speeds else {})
            for each, ends in zip_longest(mechanism.inputs, mechanism.ranges)
        ],
    }
    return {key: _plain(value) for key, value in data.items() if value}


def _given(record: Any) -> dict[str, Any]:
    defaults = record._field_defaults
    return {key: value for key, value in record._asdict().items() if (key, value) not in defaults.items()}


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return int(value) if isinstance(value, float) and value.is_integer() else value
