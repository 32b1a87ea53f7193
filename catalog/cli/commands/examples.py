from operator import itemgetter
from typing import Annotated

import typer

from catalog.cli.options import RowsFormat
from catalog.cli.output import print_json, print_rows


def command(
    name: Annotated[str | None, typer.Argument(metavar="NAME", help="The example to print.")] = None,
    output_format: RowsFormat = "table",
) -> None:
    """List the example mechanisms, or print one to edit.

    Their names stand for MECHANISM in any command.

    catalog examples four-bar -o my-linkage.toml
    """
    from catalog.formats.examples import example, example_names, example_text
    from catalog.formats.mechanism_file import mechanism_to_dict

    if name is None:
        examples = {each: example(each) for each in example_names()}
        print_rows(
            ({"name": each, "links": len(m.links), "title": m.name} for each, m in examples.items()),
            output_format,
            record=dict,
            fields=["name", "links", "title"],
            columns={
                "Example": itemgetter("name"),
                "Links": itemgetter("links"),
                "Title": itemgetter("title"),
            },
        )
    elif output_format in ("json", "jsonl"):
        print_json(mechanism_to_dict(example(name)))
    else:
        print(example_text(name), end="")
