"""Users' names where a format restricts them."""

from collections.abc import Callable


class Names:
    """Hands out names that differ, if need be by a number at the end."""

    def __init__(self, *reserved: str, key: Callable[[str], str] = str) -> None:
        self._key, self._taken = key, set(map(key, reserved))
        self._last: dict[str, int] = {}

    def fresh(self, wanted: str) -> str:
        name, number = wanted, self._last.get(wanted, 1)
        while self._key(name) in self._taken:
            number += 1
            name = f"{wanted} {number}"
        self._last[wanted] = number
        self._taken.add(self._key(name))
        return name
