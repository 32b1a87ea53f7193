"""The reference is made from the docstrings, so each public name must explain itself."""

import dataclasses
import inspect
import re

import pytest

import catalog


def section(docstring, title):
    found = re.search(rf"^{title}\n-+\n(.*?)(?=^\w[\w ]*\n-+\n|\Z)", docstring, re.MULTILINE | re.DOTALL)
    return found[1] if found else ""


def described(docstring):
    """The names that have an entry with some text under it. One entry may have several: `x, y : float`."""
    entries = section(docstring, "Parameters") + section(docstring, "Attributes")
    heads = re.findall(r"^(\S[^:\n]*).*\n +\S", entries, re.MULTILINE)
    return {name for head in heads for name in re.findall(r"\w+", head)}


def parameters(thing):
    """A record's are its fields. A class that only the package makes, such as Picture, has none."""
    if dataclasses.is_dataclass(thing):
        names = [each.name for each in dataclasses.fields(thing) if each.repr]
    elif (
        inspect.isfunction(thing) or hasattr(thing, "_fields") or section(inspect.getdoc(thing), "Parameters")
    ):
        names = inspect.signature(thing).parameters
    else:
        names = []
    return [name for name in names if name != "self" and not name.startswith("_")]


def gaps(thing):
    docstring = inspect.getdoc(thing) or ""
    inherited = [inspect.getdoc(base) or "" for base in getattr(thing, "__mro__", ())]
    known = described(docstring).union(*map(described, inherited))
    yield from (f"parameter {name}" for name in parameters(thing) if name not in known)
    if ">>>" not in section(docstring, "Examples"):
        yield "Examples"
    gives = inspect.isfunction(thing) and inspect.signature(thing).return_annotation not in (None, "None")
    if gives and not section(docstring, "(?:Returns|Yields)"):
        yield "Returns"


@pytest.mark.parametrize("name", catalog.__all__)
def test_a_public_name_has_its_parameters_its_result_and_an_example(name):
    assert list(gaps(getattr(catalog, name))) == []
