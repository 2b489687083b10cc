"""`mtzsolve compare`."""

from typing import Any

import click

from mtzsolve.cli import options
from mtzsolve.cli.session import EXIT_CODES, Session, pass_session
from mtzsolve.engine.options import make_settings
from mtzsolve.report.streams import print_json


@click.command(
    "compare",
    epilog="""\b
Examples:
  mtzsolve compare gr17.tsp -p 4 --time-limit 20
  mtzsolve compare matrix.csv --solver scip --potentials integer --json""",
)
@click.argument("file", type=options.FILE)
@options.problem_options
@options.steering_options(
    "time_limit", "gap", "solver", "potentials", "pivot_limit", "workers", "seed", "verbose"
)
@options.json_option
@options.quiet_option
@pass_session
def command(
    session: Session,
    file: str,
    problem: dict[str, Any],
    steering: dict[str, Any],
    as_json: bool,
    quiet: bool,
) -> int:
    """Show each formulation's size, LP bound, result and time on the instance in FILE.

    They run in turn, and each gets an equal share of the time that is left.
    """
    settings = make_settings(**steering)

    from mtzsolve.engine.compare import compare
    from mtzsolve.report.models import announcer, show_comparison

    with session.within(settings.time_limit):
        instance = options.read_instance(file, problem)
    with session.stoppable():
        rows = compare(instance, settings, session.began, session.interrupt, announcer(quiet))
        if as_json:
            print_json([row.to_dict() for row in rows])
        else:
            show_comparison(instance, rows)
    return min(EXIT_CODES[row.result.status] for row in rows)
