"""`mtzsolve solve`."""

from typing import Any

import click

from mtzsolve.cli import options
from mtzsolve.cli.session import EXIT_CODES, Session, pass_session
from mtzsolve.engine.options import make_settings
from mtzsolve.problem.errors import InputError
from mtzsolve.report.streams import print_json


@click.command(
    "solve",
    epilog="""\b
Examples:
  mtzsolve solve berlin52.tsp
  mtzsolve solve matrix.csv -p 5 --base Depot -o tours.csv
  mtzsolve solve places.csv -p 20 -t 3..5 --gap 1% --plot tours.png
  cat table.json | mtzsolve solve - --weights durations --json | jq .total""",
)
@click.argument("file", type=options.FILE)
@options.problem_options
@options.steering_options()
@click.option("--start", metavar="ITINERARY", type=options.FILE, help="Begin from this itinerary.")
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    type=options.FILE,
    multiple=True,
    help="Also write the result: .json, .csv, .sol, .tour or .geojson. Repeatable.",
)
@click.option(
    "--plot",
    metavar="FILE",
    type=options.FILE,
    multiple=True,
    help="Draw the tours: .svg, .png or .pdf. Repeatable.",
)
@options.json_option
@options.quiet_option
@pass_session
def command(
    session: Session,
    file: str,
    problem: dict[str, Any],
    steering: dict[str, Any],
    start: str | None,
    output: tuple[str, ...],
    plot: tuple[str, ...],
    as_json: bool,
    quiet: bool,
) -> int:
    """Solve the instance in FILE, or on standard input if FILE is -."""
    settings = make_settings(**steering)
    options.refuse_double_stdin(file, start)

    from mtzsolve.engine.solve import run
    from mtzsolve.report.delivery import Delivery
    from mtzsolve.report.progress import improvement_log, live_line

    with session.within(settings.time_limit):
        instance = options.read_instance(file, problem)
    delivery = Delivery(instance, output, plot)
    delivery.prepare(file)
    # The model's solvers write logs of their own.
    logged = settings.verbose and settings.method != "mtz"
    with session.stoppable():
        with live_line(instance, not (quiet or settings.verbose)) as on_progress:
            result = run(
                instance,
                delivery.leaving_time(settings),
                start=start,
                began=session.began,
                interrupt=session.interrupt,
                on_progress=improvement_log(instance) if logged else on_progress,
            )
        # The files come first, so that a closed pipe cannot cost them.
        written = delivery.write(result)
        if as_json:
            print_json(result.to_dict())
        else:
            from mtzsolve.report.answer import show_result

            show_result(instance, result)
    return EXIT_CODES[result.status] if written else InputError.exit_code
