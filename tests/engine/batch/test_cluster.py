"""Each test starts a Dask scheduler and workers of its own, on 127.0.0.1."""

import json
import signal
import socket
import subprocess
from contextlib import ExitStack

import pytest

from tests.processes import mtzsolve, python, solving, wait_until, write_points

pytest.importorskip("distributed")

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class Cluster(ExitStack):
    """It runs in a folder of its own, where the batch's relative paths lead nowhere."""

    def start(self, folder):
        self._folder = folder
        self.scheduler = self._dask("scheduler", "--port", "0", "--scheduler-file", "address")
        file = folder / "address"
        wait_until(lambda: file.exists() and file.read_text().endswith("\n}"))
        self.address = json.loads(file.read_text())["address"]

    def add_worker(self):
        return self._dask("worker", self.address, "--nthreads", "1", "--no-nanny")

    def _dask(self, *arguments):
        silent = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        command = python("-m", "dask", *arguments, *LOOPBACK, cwd=self._folder, **silent)
        return self.enter_context(command)


@pytest.fixture
def cluster(tmp_path_factory):
    with Cluster() as cluster:
        cluster.start(tmp_path_factory.mktemp("cluster"))
        yield cluster


def endless_batch(cluster, folder):
    options = "--time-limit", "none", "--method", "search", "--json", "--results", "r.jsonl"
    return mtzsolve("batch", "in", "--scheduler", cluster.address, *options, cwd=folder)


def solves(*workers):
    """Each worker that has a solve under way, with the process that runs it."""
    return [(w, child) for w in workers for child in w.descendants("batch.child") if solving(child)]


def test_a_killed_worker_loses_no_result_and_repeats_none(cluster, tmp_path):
    # The first instance cannot end by itself, so its worker is sure to be killed in the middle.
    write_points(tmp_path / "in/0.json", 400, p=15)
    for k in range(1, 7):
        write_points(tmp_path / f"in/{k}.json", 1, seed=k)
    workers = cluster.add_worker(), cluster.add_worker()
    with endless_batch(cluster, tmp_path) as command:
        rows = [json.loads(command.stdout.readline()) for _ in range(6)]
        [(victim, _)] = wait_until(lambda: solves(*workers))
        victim.kill()
        wait_until(lambda: not victim.descendants() and solves(*workers))
        command.send_signal(signal.SIGINT)
        rows += command.finish()[0]
    assert sorted(row["file"] for row in rows) == [f"in/{k}.json" for k in range(7)]
    assert [row["status"] for row in rows] == ["optimal"] * 6 + ["feasible"]
    assert (rows[-1]["stopped"], command.returncode) == ("interrupt", 130)
    assert len((tmp_path / "r.jsonl").read_text().splitlines()) == 7


def test_a_batch_outlasts_a_crash_but_not_its_scheduler(cluster, tmp_path):
    for name in "ab":
        write_points(tmp_path / f"in/{name}.json", 400, p=15)
    with endless_batch(cluster, tmp_path) as command:
        assert any("waiting for a worker" in line for line in command.stderr)
        worker = cluster.add_worker()
        wait_until(lambda: solves(worker))[0][1].kill()
        assert "memory" in json.loads(command.stdout.readline())["message"]
        wait_until(lambda: solves(worker))
        cluster.scheduler.kill()
        _, err = command.finish()
    assert command.returncode == 2 and "went away" in err


def test_a_killed_batch_leaves_no_solve_running(cluster, tmp_path):
    write_points(tmp_path / "in/a.json", 400, p=15)
    worker = cluster.add_worker()
    with endless_batch(cluster, tmp_path) as command:
        wait_until(lambda: solves(worker))
        command.kill()
        wait_until(lambda: not worker.descendants("batch.child"))


def test_an_unreachable_scheduler_is_one_clear_error(tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        file = write_points(tmp_path / "a.json", 3)
        with mtzsolve("batch", file, "--scheduler", address) as command:
            rows, err = command.finish()
    assert (command.returncode, rows, err.count("\n")) == (2, [], 1)
    assert f"no Dask scheduler answers at {address}" in err
