"""Every method ends when told to, with its best itinerary and a bound, and leaves nothing running.

No proof is in reach here, so a stop that is ignored shows as a hang.
"""

import json
import os
import signal
from contextlib import suppress

import psutil
import pytest

from tests.oracle import Case, total_of
from tests.processes import mtzsolve, solving, wait_until, write_points

P = 15
METHODS = ["--method=auto", "--method=mtz", "--method=cuts", "--method=routes", "--method=search"]
SOLVERS = [f"--formulation=paper --solver={name}" for name in ("cp-sat", "scip", "highs", "cbc")]


@pytest.fixture
def solve(tmp_path):
    def start(options, *more, cold=False):
        cities = 80 if "paper" in options else 300
        write_points(tmp_path / "hard.json", cities, p=P)
        env = {"MTZSOLVE_CACHE": str(tmp_path / "cache")} if cold else {}
        arguments = "solve", "hard.json", "--json", "-o", "out.json", "--workers", "2"
        return mtzsolve(*arguments, *options.split(), *more, cwd=tmp_path, env=env)

    return start


def assert_answered(command, folder, stopped):
    [result], err = command.finish()
    assert (result["status"], result["stopped"]) == ("feasible", stopped)
    points = json.loads((folder / "hard.json").read_text())["coordinates"]
    distances = [[abs(a - c) + abs(b - d) for c, d in points] for a, b in points]
    total = total_of(Case(distances, p=P), [tour["indices"] for tour in result["tours"]])
    assert 0 < result["bound"] < total == result["total"]
    assert json.loads((folder / "out.json").read_text()) == result
    return err


def wait_for_work(command, seconds):
    """Wait until the solve has used this much of the processor, and so is deep in its method."""

    def used():
        with suppress(psutil.NoSuchProcess):
            return sum(p.cpu_times().user for p in [main, *command.descendants()])
        return 0

    main = psutil.Process(command.pid)
    wait_until(lambda: solving(main))
    begun = used()
    wait_until(lambda: used() > begun + seconds)


@pytest.mark.parametrize("cold", [False, True], ids=["compiled", "first-run"])
@pytest.mark.parametrize("options", METHODS)
def test_the_time_limit(solve, tmp_path, options, cold):
    with solve(options, "--time-limit", "1", cold=cold) as command:
        assert_answered(command, tmp_path, "time-limit")
    assert command.returncode == 0


@pytest.mark.parametrize(
    ("options", "number", "cold"),
    [
        *((options, signal.SIGINT, False) for options in METHODS + SOLVERS),
        *((options, signal.SIGTERM, True) for options in METHODS),
        (METHODS[0], signal.SIGINT, True),
        (METHODS[0], signal.SIGTERM, False),
    ],
)
def test_a_signal(solve, tmp_path, options, number, cold):
    with solve(options, "--time-limit", "none", cold=cold) as command:
        wait_for_work(command, 0.5 if cold else 1.5)
        if cold:
            wait_until(lambda: command.descendants("kernels.compiler"))
        # A terminal sends Ctrl-C to the whole process group.
        os.killpg(command.pid, number)
        err = assert_answered(command, tmp_path, "interrupt")
    assert command.returncode == 128 + number
    assert not cold or err.count("kernels are compiling") == 1


@pytest.mark.parametrize("options", [METHODS[0], SOLVERS[1]])
def test_a_kill_leaves_nothing_running(solve, options):
    with solve(options, "--time-limit", "none", cold=True) as command:
        wait_until(command.descendants)
        command.kill()
        assert command.finish()[0] == []
