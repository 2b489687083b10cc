"""The command line of the benchmarks."""

import compileall
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import click

import benchmarks.targets  # noqa: F401
from benchmarks.cases import ROOT
from benchmarks.lab import Lab
from benchmarks.measurement import BASELINE, OURS
from benchmarks.peers import PEERS
from benchmarks.report import BENCHMARKS, Report
from benchmarks.runner import MTZSOLVE, Runner

names_argument = click.argument(
    "names", nargs=-1, type=click.Choice(BENCHMARKS), metavar="[NAME]..."
)
results_option = click.option(
    "--results",
    type=click.Path(dir_okay=False, path_type=Path),
    default=ROOT / "benchmarks" / "results.jsonl",
    help="The JSON-lines file of measurements.  [default: benchmarks/results.jsonl]",
)
permute_option = click.option(
    "--permute", type=int, metavar="SEED", help="Shuffle the cities, and give only a matrix."
)


@click.group()
def main():
    """Measure mtzsolve beside its rivals. With no NAME, every benchmark is meant."""


@main.command("list")
def list_benchmarks():
    """Name the benchmarks."""
    for name, function in BENCHMARKS.items():
        click.echo(f"{name:16} {function.__doc__}")


@main.command()
@names_argument
@click.option(
    "--data",
    type=click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path),
    envvar="MTZSOLVE_DATA",
    help="The folder of public files.",
)
@results_option
@click.option(
    "--only",
    type=click.Choice(["ours", "peers", BASELINE, *PEERS]),
    multiple=True,
    help="Measure only this side, or this peer. Repeatable.",
)
@click.option("--rows", default="", metavar="REGEX", help="Measure only the rows that match.")
@click.option("--time-limit", type=float, metavar="S", help="Cut longer time limits to this.")
@click.option("--resume", is_flag=True, help="Skip the runs that the results file has.")
@permute_option
@click.option("--peer-python", default=ROOT / ".venv-peers/bin/python", type=click.Path())
@click.option("--vrpsolver-python", default=ROOT / ".venv-vrpsolver/bin/python", type=click.Path())
@click.option(
    "--baseline",
    type=click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path),
    help="A checkout of an earlier version, for the benchmarks that compare with one.",
)
def run(names, data, only, permute, baseline, peer_python, vrpsolver_python, **choices):
    """Take measurements and report on them. The results file supplies any not taken."""
    sides = {"ours": [OURS], "peers": PEERS, BASELINE: [BASELINE] if baseline else []}
    solvers = tuple(solver for side in only or sides for solver in sides.get(side, [side]))
    for version, checkout in (OURS, ROOT), (BASELINE, baseline):
        if version in solvers:
            # As pip does. PYTHONDONTWRITEBYTECODE would otherwise add this to every run.
            compileall.compile_dir(checkout / "mtzsolve", quiet=1)
            subprocess.run([*MTZSOLVE, "compile"], cwd=checkout, stdout=sys.stderr, check=True)
    # Peers run from a scratch folder. A venv's python is a link that must not be resolved.
    pythons = (os.path.abspath(shutil.which(p) or p) for p in (peer_python, vrpsolver_python))
    with tempfile.TemporaryDirectory() as scratch:
        runner = Runner(data, Path(scratch), *pythons, permute, baseline)
        _report(names, Lab(runner=runner, solvers=solvers, permute=permute, **choices))


@main.command()
@names_argument
@results_option
@permute_option
def report(names, results, permute):
    """Report on the latest measurements in the results file."""
    _report(names, Lab(results, permute=permute))


def _report(names, lab):
    missed = False
    for name in names or BENCHMARKS:
        findings = Report()
        lab.handed.clear()
        try:
            BENCHMARKS[name](lab, findings)
        except OSError as error:
            raise click.ClickException(str(error)) from None
        findings.audit(lab.handed)
        findings.provenance(lab.handed)
        if names or findings.rows:
            click.echo(findings.markdown(f"{BENCHMARKS[name].__doc__} (`{name}`)"))
        missed |= findings.missed
    sys.exit(int(missed))


if __name__ == "__main__":
    main()
