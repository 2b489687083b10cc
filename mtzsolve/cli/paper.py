"""`mtzsolve paper`."""

from typing import Any

import click

from mtzsolve.cli import options
from mtzsolve.cli.session import Session, pass_session
from mtzsolve.engine.options import make_settings
from mtzsolve.report.streams import print_json


@click.command(
    "paper",
    epilog="""\b
Examples:
  mtzsolve paper
  mtzsolve paper --pivot-limit 250 -v""",
)
@options.steering_options("time_limit", "pivot_limit", "verbose")
@options.json_option
@options.quiet_option
@pass_session
def command(session: Session, steering: dict[str, Any], as_json: bool, quiet: bool) -> None:
    """Rerun the experiments of 1960, and then their instances on today's solvers.

    Gomory's algorithm stops after 1000 pivots, unless --pivot-limit says otherwise.
    """
    settings = make_settings(solver="gomory", workers=1, **steering)

    from mtzsolve.engine.paper import rerun
    from mtzsolve.report.models import announcer, show_experiments

    with session.stoppable():
        rows = rerun(settings, session.began, session.interrupt, announcer(quiet))
        if as_json:
            print_json([row.to_dict() for row in rows])
        else:
            show_experiments(rows)
