"""A Sphinx extension that fills in the manual's generated pages while the site is built.

A stub keeps its text up to the line MARK. The rest, which says how to get the page, gives way to the
reference itself. The menu is made from the links of index.md, so that the pages stay plain Markdown.
"""

import inspect
import re
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import typer

import catalog
from catalog import cli
from catalog.synthesis.limits import LIMITS

if TYPE_CHECKING:
    from sphinx.application import Sphinx

MARK = "<!-- The site has the generated reference from here on. -->"
# The heading for the public names of each folder.
TOPICS = {
    "The catalog": ("store", "enumeration"),
    "Chains": ("chains", "analysis"),
    "Choosing a structure": ("selection",),
    "Mechanisms": ("mechanisms",),
    "Motion": ("kinematics",),
    "Forces and sensitivity": ("dynamics",),
    "Synthesis": ("synthesis",),
    "Parts": ("cad",),
    "Files": ("formats",),
    "Pictures": ("drawing",),
    "The web page and set-up": ("web", "kernels"),
    "Errors": ("errors",),
}


def _cell(text: object) -> str:
    return " ".join(str(text).split()).replace("|", "\\|")


def _table(headings: list[str], rows: list[list[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(map(_cell, line))} |" for line in lines)


def _flags_as_code(text: str) -> str:
    return re.sub(r"`[^`]*`|--[\w-]+|tcp://[\w:]+", lambda found: f"`{found[0].strip('`')}`", text)


def _option(option: Any, context: Any) -> list[str]:
    """What `--help` shows for it."""
    name, meaning = option.get_help_record(context)
    return [
        f"`{name.removesuffix(' <str>')}`",
        _flags_as_code(meaning).replace("<", "\\<").replace("\\[", "["),
    ]


def commands() -> Iterator[str]:
    group: Any = typer.main.get_command(cli._app([]))
    for panel, names in cli._PANELS.items():
        yield f"## {panel}"
        for name in names:
            command = group.commands[name]
            paragraphs = inspect.cleandoc(command.help).split("\n\n")
            examples = [each for each in paragraphs if each.startswith("catalog ")]
            yield f"### catalog {name}"
            yield from (_flags_as_code(each) for each in paragraphs if each not in examples)
            if examples:
                yield "\n".join(["```sh", *examples, "```"])
            context = command.context_class(command, info_name=name)
            panels: dict[str, list[list[str]]] = {}
            for option in command.params:
                if not option.hidden:
                    rows = panels.setdefault(option.rich_help_panel or "Arguments and options", [])
                    rows.append(_option(option, context))
            yield from (_table([title, "Meaning"], rows) for title, rows in panels.items())


def python() -> Iterator[str]:
    topic_of = {folder: topic for topic, folders in TOPICS.items() for folder in folders}
    entries: dict[str, list[str]] = {topic: [] for topic in TOPICS}
    for name in sorted(vars(catalog)["__all__"], key=lambda name: (name[0].isupper(), name)):
        thing = getattr(catalog, name)
        kind = "function" if inspect.isfunction(thing) else "class"
        entry = f".. auto{kind}:: catalog.{name}" + "\n   :members:" * (kind == "class")
        entries[topic_of[thing.__module__.split(".")[1]]].append(entry)
    for topic, directives in entries.items():
        yield f"## {topic}"
        yield "\n\n".join(["```{eval-rst}", *directives, "```"])


def limits() -> Iterator[str]:
    def scope(limit: dict[str, Any]) -> str:
        needs = "`--from`" if limit["needs"] == "start" else limit["needs"]
        return needs or ", ".join(f"`{kind}`" for kind in limit["kinds"]) or "any target"

    records = [each.to_dict() for each in LIMITS.values()]
    rows = [[f"`{each['key']}`", each["meaning"], each["default"], scope(each)] for each in records]
    yield _table(["Key", "Meaning", "Default", "Goes with"], rows)


GENERATED: dict[str, Callable[[], Iterator[str]]] = {
    "reference/commands": commands,
    "reference/python": python,
    "reference/limits": limits,
}


def _menu(index: str) -> Iterator[str]:
    for part in index.split("\n## ")[1:]:
        pages = dict.fromkeys(re.findall(r"\]\(([\w/-]+)\.md\)", part))
        yield "\n".join(["```{toctree}", ":hidden:", f":caption: {part.splitlines()[0]}", *pages, "```"])


def _fill_in(app: "Sphinx", page: str, source: list[str]) -> None:
    if page == "index":
        source[0] = "\n\n".join([source[0], *_menu(source[0])])
    elif page in GENERATED:
        source[0] = "\n\n".join([source[0].partition(MARK)[0], *GENERATED[page]()])


def _is_left_out(app: "Sphinx", what: str, name: str, member: Any, skip: bool, options: Any) -> bool:
    """A field stands under Attributes already, and a named tuple's has no text of its own."""
    return skip or not (
        callable(member) or isinstance(member, property | classmethod) or hasattr(member, "func")
    )


def _signature(
    app: "Sphinx", what: str, name: str, thing: Any, options: Any, signature: str | None, result: str | None
) -> tuple[str, None] | None:
    """Show no arguments for a class that only the package makes, as its docstring does not list them."""
    arguments = re.findall(r"(?:^\(|, )(\w+)(?=[=,)])", signature or "")
    heads = set(re.findall(r"^ *(\w[\w, ]*?)(?: :.*)?$", thing.__doc__ or "", re.MULTILINE))
    listed = {each for line in heads for each in line.split(", ")}
    return ("", None) if what == "class" and not (arguments and listed.issuperset(arguments)) else None


def setup(app: "Sphinx") -> None:
    app.connect("source-read", _fill_in)
    app.connect("autodoc-skip-member", _is_left_out)
    app.connect("autodoc-process-signature", _signature)
