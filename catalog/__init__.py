"""Enumerate, analyse, select, solve and draw planar linkages.

The names listed here are the public interface; the modules under this package are private.
Each name loads on first use, so that importing `catalog` costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from catalog._public import *  # noqa: F403

_MODULES = {
    "errors": "CatalogError InputError",
    "chains.chain": "Chain",
    "chains.family": "Family",
    "store.filters": "ChainFilter",
    "store.catalog": "Catalog",
    "formats.mechanism_file": "read_mechanism",
    "kinematics.motion": "solve",
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names.split()}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'catalog' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"catalog.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return __all__
