import logging
import sys
from collections.abc import Iterator
from contextlib import redirect_stdout
from itertools import islice
from typing import TYPE_CHECKING, Annotated

import typer

from catalog.cli.candidates import print_candidates
from catalog.cli.options import DEFAULT_DB, Db, RowsFormat, mention_empty_filters
from catalog.cli.output import print_heading, print_table
from catalog.cli.query import Query, with_pair_options

if TYPE_CHECKING:
    from catalog.selection.trial import Trial


@with_pair_options
def command(
    task: Annotated[
        str, typer.Argument(metavar="TASK", help="A shipped task (see `catalog tasks`) or a TOML file.")
    ],
    query: Query,
    chain: Annotated[
        str | None,
        typer.Option("--chain", metavar="CHAIN", help="Try one chain, and show what each rule rejects."),
    ] = None,
    db: Db = DEFAULT_DB,
    output_format: RowsFormat = "table",
) -> None:
    """Find the chains, frames and end-effectors that suit a task, simplest first.

    A family option or a filter replaces the task's own rule of that kind.

    catalog select excavator --links 12
    """
    from catalog.cli.chain_argument import resolve_chain
    from catalog.selection.search import select
    from catalog.selection.trial import try_chain
    from catalog.store.catalog import Catalog

    rules = query.applied_to(task)
    mention_empty_filters(rules.chain, rules.links, fractionated=rules.fractionated)
    # Beside a machine format, the account of the rules is a notice.
    account = redirect_stdout(sys.stdout if output_format == "table" else sys.stderr)
    with Catalog(db) as catalog:
        if chain is not None:
            trial = try_chain(catalog, rules, resolve_chain(chain, db))
            with account:
                _print_trial(trial)
            print_candidates(trial.candidates[: query.limit], output_format, rules)
            return
        found = select(catalog, rules)
        if print_candidates(islice(found, query.limit), output_format, rules) == query.limit:
            logging.getLogger("catalog").info(
                "Stopped at --limit. Without it, a table shows what each rule left."
            )
            return
        with account:
            print()
            print_table(["Rule", "Chains left", "Candidates left"], found.funnel)
            if idle := found.idle.candidates:
                print(f"With idle links: {idle:,} of these candidates. --no-idle-links drops them.")


def _print_trial(trial: "Trial") -> None:
    if trial.failed:
        print_heading(f"The chain breaks the task's rules: {'; '.join(trial.failed)}.")
    else:
        print_table(["Frame", "End-effectors", "Verdict"], _verdicts(trial))
    print()


def _verdicts(trial: "Trial") -> Iterator[tuple[str, str, str]]:
    chain = trial.chain
    between = ", " if any(" " in str(link) for link in chain.names) else " "
    for frame, rejected, accepted in trial.frames:
        twins = [str(link) for link, first in zip(chain.names, chain.orbits, strict=True) if first == frame]
        rows = [(links, f"breaks the rule: {rule}") for rule, links in rejected.items()]
        rows += [(accepted, "accepted")] if accepted else []
        for place, (links, verdict) in enumerate(rows):
            yield (
                "" if place else " = ".join(twins),
                "all" if len(rows) == 1 else between.join(map(str, links)),
                verdict,
            )
