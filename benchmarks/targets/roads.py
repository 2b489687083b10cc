"""Real road matrices, a few long tours, and the first run, beside an earlier version."""

from benchmarks.cases import pick, suite
from benchmarks.measurement import BASELINE, OURS
from benchmarks.report import benchmark, percent, proof, seconds
from benchmarks.targets.proofs import all_proven, race, ratios
from benchmarks.targets.quality import SEARCH, excess

# Rows of up to so many stops are to be proven in a minute.
_PROVABLE_STOPS = 235


def _stops(case):
    return 100 if case.name.startswith("XML100") else int(case.name.split("-")[1][1:])


def _hard(lab, report, group):
    cases = suite(group)
    races = race(lab, report, cases, 120, [BASELINE], 120)
    report.speedup("as fast as the baseline", ratios(races), 3)
    provable = [each for each, c in zip(races, cases, strict=True) if _stops(c) <= _PROVABLE_STOPS]
    all_proven(report, provable, 60)
    report.each("gap at most 1.5%", [each.ours for each in races], lambda run: run.gap <= 0.015)


@benchmark
def roads(lab, report):
    """Real driving times and distances"""
    all_proven(report, race(lab, report, suite("roads"), 60), 60)


@benchmark
def roads_hard(lab, report):
    """Real driving times with long tours, or 500 stops"""
    _hard(lab, report, "roads-hard")


@benchmark
def few_long(lab, report):
    """Four to seven nearly full tours at 100 cities"""
    _hard(lab, report, "few-long")


@benchmark
def roads_search(lab, report):
    """Real driving times: excess over the best known after 10 s of search"""
    shares = []
    for case in suite("roads-hard"):
        run = lab.ours(case, 10, *SEARCH[:2])
        report.row(
            {"Instance": case, "Best known": case.reference, "Excess": excess(run, case)}, run
        )
        shares += [run.excess(case.reference)] if run else []
    report.mean("mean excess", shares, 0.001)


@benchmark
def first_run(lab, report):
    """A plain `pip install`, and then solves that each have an empty kernel cache"""
    ours, before = (
        lab.custom("pip install", lambda runner, v=version: runner.install(v)[1].figures(), version)
        for version in (OURS, BASELINE)
    )
    cells = {"Instance": "`pip install`", "mtzsolve": seconds(ours), BASELINE: seconds(before)}
    report.row(cells, ours)
    first = {"cold": True, "installed": True}
    rows = {str(case): case for case in pick("roads", "ortec-s61", "ortec-s121", "uk-s201")}
    for case in rows["ortec-s61 p=12"], rows["uk-s201"]:
        ours, before = lab.ours(case, 120, **first), lab.baseline(case, 120, **first)
        report.row({"Instance": case, "mtzsolve": proof(ours), BASELINE: proof(before)}, ours)
        if ours and before:
            report.speedup(f"{case}: as soon as the baseline", [before.charged / ours.charged], 3)
    case = rows["ortec-s121 p=12"]
    ours, before = lab.ours(case, 10, **first), lab.baseline(case, 10, **first)
    cells = {"mtzsolve": excess(ours, case), BASELINE: excess(before, case)}
    report.row({"Instance": f"{case}, excess at 10 s"} | cells, ours)
    report.mean("excess at 10 s", [ours.excess(case.reference)] if ours else [], 0.01)


@benchmark
def no_slower(lab, report):
    """Proofs with only p and t, beside the baseline"""
    for group in "capped", "long", "tsp":
        races = race(lab, report, suite(group), 60, [BASELINE])
        report.speedup(f"{group}: as fast as the baseline", ratios(races), 0.95)


@benchmark
def no_worse(lab, report):
    """Excess with only p after 10 s of search on one core, beside the baseline"""
    differences = []
    for case in suite("x"):
        ours, before = lab.ours(case, 10, *SEARCH), lab.baseline(case, 10, *SEARCH)
        cells = {"Instance": case, "mtzsolve": excess(ours, case), BASELINE: excess(before, case)}
        report.row(cells, ours, before)
        differences += [ours.excess(before.total)] if ours and before else []
    report.mean(
        f"mean difference from the baseline, of which {percent(3e-4)} is noise,", differences, 3e-4
    )
