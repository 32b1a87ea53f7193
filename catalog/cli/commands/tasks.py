from typing import Annotated

import typer

from catalog.cli.options import RowsFormat
from catalog.cli.output import print_json, print_rows


def command(
    name: Annotated[str | None, typer.Argument(metavar="NAME", help="The task to print.")] = None,
    output_format: RowsFormat = "table",
) -> None:
    """List the shipped tasks, or print one to edit.

    catalog tasks excavator -o my-task.toml
    """
    import tomllib

    from catalog.formats.task_file import read_task, task_names, task_text

    if name is None:
        print_rows(
            ({"name": each, "description": read_task(each).description} for each in task_names()),
            output_format,
            record=dict,
            fields=["name", "description"],
            columns={"Task": lambda row: row["name"], "Description": lambda row: row["description"]},
        )
    elif output_format in ("json", "jsonl"):
        print_json(tomllib.loads(task_text(name)))
    else:
        print(task_text(name), end="")
