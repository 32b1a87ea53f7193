"""The example mechanisms that ship with the package."""

from catalog._data import shipped_folder
from catalog.errors import InputError
from catalog.formats.mechanism_file import parse_mechanism
from catalog.formats.text import read_text
from catalog.mechanisms.mechanism import Mechanism


def example_names() -> list[str]:
    """List the mechanisms that are shipped with the package.

    Returns
    -------
    list of str
        The names that `example` takes.

    Examples
    --------
    >>> "jansen" in example_names()
    True
    """
    return sorted(path.stem for path in shipped_folder("examples").glob("*.toml"))


def example_text(name: str) -> str:
    if name not in example_names():
        raise InputError(f"There is no example {name!r}. They are: {', '.join(example_names())}.")
    return read_text(shipped_folder("examples") / f"{name}.toml")


def example(name: str) -> Mechanism:
    """Load a mechanism that is shipped with the package.

    Parameters
    ----------
    name
        One of `example_names()`.

    Returns
    -------
    Mechanism
        The example.

    Examples
    --------
    >>> example("four-bar").to_chain().maxcode
    51
    """
    return parse_mechanism(example_text(name), name)
