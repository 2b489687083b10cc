"""`mtzsolve solve`."""

from typing import Any

import click

from mtzsolve.cli import options
from mtzsolve.cli.session import EXIT_CODES, Session, pass_session
from mtzsolve.engine.options import make_settings
from mtzsolve.report.streams import print_json


@click.command("solve")
@click.argument("file", type=options.FILE)
@options.problem_options
@options.steering_options()
@click.option("--start", metavar="ITINERARY", type=options.FILE, help="Begin from this itinerary.")
@options.json_option
@options.quiet_option
@pass_session
def command(
    session: Session,
    file: str,
    problem: dict[str, Any],
    steering: dict[str, Any],
    start: str | None,
    as_json: bool,
    quiet: bool,
) -> int:
    """Solve the instance in FILE, or on standard input if FILE is -."""
    from mtzsolve.engine.solve import run

    settings = make_settings(**steering)
    instance = options.read_instance(file, problem)
    with session.stoppable():
        result = run(
            instance, settings, start=start, began=session.began, interrupt=session.interrupt
        )
        print_json(result.to_dict())
    return EXIT_CODES[result.status]
