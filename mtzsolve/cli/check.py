"""`mtzsolve check`."""

from dataclasses import asdict
from typing import Any

import click

from mtzsolve.cli import options
from mtzsolve.cli.session import EXIT_CODES
from mtzsolve.report.streams import print_json, warn


@click.command(
    "check",
    epilog="""\b
Examples:
  mtzsolve check berlin52.tsp berlin52.opt.tour
  mtzsolve check matrix.csv tours.csv -p 5
  mtzsolve solve matrix.csv -p 5 --json | mtzsolve check matrix.csv -""",
)
@click.argument("file", type=options.FILE)
@click.argument("itinerary", type=options.FILE)
@options.problem_options
@options.json_option
@options.quiet_option
def command(file: str, itinerary: str, problem: dict[str, Any], as_json: bool, quiet: bool) -> int:
    """Verify and cost ITINERARY (JSON, CSV, .sol or .tour) on the instance in FILE.

    A result of mtzsolve brings its own problem options. Those given here override them.
    """
    from mtzsolve.formats.itineraries.read import read_listed
    from mtzsolve.problem.verdict import judge

    options.refuse_double_stdin(file, itinerary)
    listed = read_listed(itinerary)
    instance = options.read_instance(file, listed.options_under(problem))
    verdict = judge(instance, *listed.resolve(instance), listed.total)
    for warning in verdict.warnings[len(instance.warnings) :]:
        warn(warning)
    if as_json:
        print_json(asdict(verdict))
    else:
        from mtzsolve.report.answer import show_verdict

        show_verdict(instance, verdict)
    return 0 if verdict.valid else EXIT_CODES["infeasible"]
