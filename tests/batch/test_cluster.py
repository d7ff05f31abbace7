"""Campaigns on a Dask cluster of the test's own, which listens on the loopback address only."""

import os
import signal
import socket
import subprocess
import sys

import pytest
from distributed import Client

import bmcp
from bmcp._batch.cluster import runs_on_host
from tests.batch.support import results_in, start
from tests.support import PHILADELPHIA, run_cli, wait_until

_LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, folder):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        self.address, self.folder, self.processes = f"tcp://127.0.0.1:{port}", folder, {}
        self._dask("scheduler", "scheduler", "--port", str(port))

    def _dask(self, name, *arguments, **environment):
        (folder := self.folder / name).mkdir()
        self.processes[name] = subprocess.Popen(
            [sys.executable, "-m", "dask", *arguments, *_LOCAL],
            cwd=folder,
            env={**os.environ, "TMPDIR": str(folder), **environment},
            stderr=subprocess.DEVNULL,
        )

    def start_workers(self, names, **environment):
        for name in names:
            self._dask(name, "worker", self.address, "--nthreads", "1", "--no-nanny", **environment)
        with Client(self.address, timeout=60) as client:
            if names:
                client.wait_for_workers(len(names), timeout=60)

    def batch(self, *arguments, **options):
        out = self.folder / "out"
        process = start(*arguments, "-o", out, "--scheduler", self.address, **options)
        self.processes["batch"] = process
        return process, out

    def runs_of(self, worker):
        """Those that have a plan already."""
        return list((self.folder / worker).glob("bmcp-*/result.json"))

    def relayed_plans(self):
        with Client(self.address, timeout=60) as client:
            return [topic for topic in client.get_events() if topic.startswith("bmcp-")]


@pytest.fixture
def cluster(tmp_path):
    cluster = Cluster(tmp_path)
    yield cluster
    for process in cluster.processes.values():
        process.kill()
        process.wait()


def test_a_killed_worker_is_survived(cluster, slow_files):
    cluster.start_workers("ab")
    batch, out = cluster.batch(*slow_files, "--method", "window", "--time-limit", 2)
    wait_until(lambda: cluster.runs_of("a"))
    cluster.processes["a"].kill()
    progress = batch.communicate(timeout=120)[1]
    assert batch.returncode == 0, progress
    assert [progress.count(f"{path.stem}.window: feasible") for path in slow_files] == [1] * 4
    assert all(bmcp.check(*pair).valid for pair in zip(slow_files, results_in(out), strict=True))


def test_without_workers_there_is_a_notice_and_one_ctrl_c_ends_it(cluster, tmp_path):
    cluster.start_workers("")
    with open(log := tmp_path / "log", "w") as file:
        batch, _ = cluster.batch(PHILADELPHIA, stderr=file)
    wait_until(lambda: "1 runs to do" in log.read_text())
    batch.send_signal(signal.SIGINT)
    assert batch.wait(timeout=60) == 130
    assert ("has no workers" in log.read_text(), "Traceback" in log.read_text()) == (True, False)


def test_sigterm_stops_the_workers_and_keeps_their_plans(cluster, slow_files):
    cluster.start_workers("a")
    batch, out = cluster.batch(slow_files[0], "--method", "window")
    wait_until(lambda: cluster.runs_of("a"))
    batch.terminate()
    assert "interrupted" in batch.communicate(timeout=120)[0]
    assert batch.returncode == 130
    assert bmcp.check(slow_files[0], *results_in(out)).span
    wait_until(lambda: not cluster.runs_of("a"))


def test_a_killed_scheduler_is_an_error_that_keeps_the_running_plan(cluster, slow_files):
    cluster.start_workers("a")
    batch, out = cluster.batch(slow_files[0], "--method", "window")
    wait_until(cluster.relayed_plans)
    cluster.processes["scheduler"].kill()
    errors = batch.communicate(timeout=120)[1]
    assert (batch.returncode, "lost the Dask scheduler" in errors) == (2, True), errors
    assert "Traceback" not in errors, errors
    assert bmcp.check(slow_files[0], *results_in(out)).span
    assert (out / "summary.md").exists()
    wait_until(lambda: not cluster.runs_of("a"))


def test_another_version_on_a_worker_is_named(cluster, tmp_path):
    (other := tmp_path / "site").mkdir()
    (other / "sitecustomize.py").write_text("import bmcp\nbmcp.__version__ = '0.0.1'\n")
    cluster.start_workers("a", PYTHONPATH=str(other))
    done = run_cli("batch", PHILADELPHIA, "-o", tmp_path / "out", "--scheduler", cluster.address)
    assert (done.returncode, "has bmcp 0.0.1, but this machine has" in done.stderr) == (2, True)


def test_workers_on_one_machine_share_its_memory():
    threads = {"tcp://one:7001": 2, "tcp://one:7002": 4, "tcp://two:7001": 8}
    assert [runs_on_host(threads, address) for address in threads] == [6, 6, 8]
