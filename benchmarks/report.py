"""A benchmark's table and verdicts, as Markdown."""

import statistics
from dataclasses import dataclass, field

from benchmarks.measurement import OURS

BENCHMARKS = {}


def benchmark(function):
    """Register `function(lab, report)` under its name. Its docstring is the title."""
    BENCHMARKS[function.__name__.replace("_", "-")] = function
    return function


@dataclass
class Report:
    rows: list[dict] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    missed: bool = False

    def row(self, cells, *measurements):
        """Add a row, unless none of its measurements was taken."""
        if any(measurements):
            self.rows.append(cells)

    def target(self, text, met, figure):
        self.missed |= not met
        self.notes.append(f"{'met' if met else '**MISSED**'}: {text} ({figure})")

    def each(self, text, measurements, passes):
        """A target that every one of the measurements must meet."""
        taken = [each for each in measurements if each]
        failed = [each.row for each in taken if each.fault or not passes(each)]
        if taken:
            names = f"; not {', '.join(failed)}" if failed else ""
            self.target(text, not failed, f"{len(taken) - len(failed)} of {len(taken)}{names}")

    def speedup(self, text, ratios, least=None):
        """The geometric mean of the ratios, as a target or else as a plain figure."""
        if not ratios:
            return
        mean = statistics.geometric_mean(ratios)
        figure = f"{mean:.1f} times over {len(ratios)} rows, {min(ratios):.1f} at worst"
        if least is None:
            self.notes.append(f"{text}: {figure}")
        else:
            self.target(f"{text} at least {least} times (geometric mean)", mean >= least, figure)

    def mean(self, text, shares, most):
        if shares:
            mean = statistics.fmean(shares)
            self.target(f"{text} at most {percent(most)}", mean <= most, percent(mean))

    def audit(self, measurements):
        """Own up to wrong answers, and to anything that weakens the verdicts."""
        taken = [each for each in measurements if each]
        for each in filter(lambda each: each.fault, taken):
            self.missed |= each.solver == OURS
            self.notes.append(f"**FAULT** of {each.solver} on {each.row}: {each.fault}")
        if len(taken) < len(measurements):
            self.notes.append(f"partial: {len(taken)} of {len(measurements)} runs were taken")
        if any(each.shortened and not each.proven for each in taken):
            self.notes.append("partial: some runs had less time than the benchmark gives")

    def provenance(self, measurements):
        """Say where and on what the figures were taken."""
        facts = {
            "{processor}, {cores} cores, commit {commit}".format(**each.taken)
            for each in measurements
            if each and each.solver == OURS
        }
        self.notes += [f"measured on {fact}" for fact in sorted(facts)]

    def markdown(self, title):
        lines = [f"## {title}", ""]
        if self.rows:
            columns = list(self.rows[0])
            rule = ["---", *["---:"] * (len(columns) - 1)]
            for cells in [columns, rule, *(row.values() for row in self.rows)]:
                lines.append(f"| {' | '.join('' if c is None else str(c) for c in cells)} |")
            lines.append("")
        return "\n".join([*lines, *(f"- {note}" for note in self.notes), ""])


def percent(share):
    return f"{share:.2%}" if share < float("inf") else "none"


def seconds(measurement):
    return measurement and f"{measurement.seconds:.2f} s"


def memory(measurement):
    return measurement and f"{measurement.megabytes:.0f} MB"


def proof(measurement):
    """The time to a proof, or else the gap that was left."""
    if measurement is None or measurement.proven:
        return seconds(measurement)
    left = "no itinerary" if measurement.total is None else f"gap {percent(measurement.gap)}"
    return f"{left} at {measurement.seconds:.0f} s"
