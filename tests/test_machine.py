"""What the process may use, read from mock control groups."""

import os
import resource

import pytest

from bmcp._base import machine


@pytest.fixture
def groups(tmp_path, monkeypatch):
    def lay_out(membership, files):
        (tmp_path / "membership").write_text(membership)
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")
        machine._cgroup_memory.cache_clear()

    monkeypatch.setattr(machine, "_CGROUPS", tmp_path)
    monkeypatch.setattr(machine, "_MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: range(64), raising=False)
    yield lay_out
    machine._cgroup_memory.cache_clear()


def test_the_tightest_of_nested_groups_holds(groups):
    limits = {"slurm/memory.max": 9000, "slurm/job/memory.max": 5000}
    limits |= {"slurm/job/step/memory.max": "max", "slurm/other/memory.max": 10}
    quotas = {"slurm/cpu.max": "250000 100000", "slurm/job/cpu.max": "max 100000"}
    groups("0::/slurm/job/step\n", limits | quotas)
    assert (machine.memory_limit(), machine.available_cores()) == (5000, 3)


def test_groups_of_version_1(groups):
    files = {"memory/job/memory.limit_in_bytes": 7000, "cpu/cpu.cfs_quota_us": -1}
    files |= {"cpu/job/cpu.cfs_quota_us": 50_000, "cpu/job/cpu.cfs_period_us": 100_000}
    groups("4:memory:/job/step\n3:cpu,cpuacct:/job/step\n", files | {"cpu/cpu.cfs_period_us": 1})
    assert (machine.memory_limit(), machine.available_cores()) == (7000, 1)


def test_a_system_that_refuses_a_memory_cap_goes_without(monkeypatch):
    asked = []

    def refuse(kind, limits):
        asked.append(limits[0])
        raise ValueError("current limit exceeds maximum limit")

    monkeypatch.setattr(resource, "setrlimit", refuse)
    machine.cap_memory(10**9)
    assert asked == [10**9]
