from types import SimpleNamespace

import pytest

from energy_cli.basics import machine

VERSION_1 = {
    "own": "4:memory:/jobs/7\n2:cpu,cpuacct:/jobs/7\n",
    "memory/jobs/7/memory.limit_in_bytes": "9223372036854771712",
    "memory/jobs/memory.limit_in_bytes": "3000",
    "memory/jobs/memory.stat": "total_cache 900\ntotal_rss 1000\n",
    "cpu,cpuacct/jobs/7/cpu.cfs_quota_us": "100000",
    "cpu,cpuacct/jobs/7/cpu.cfs_period_us": "100000",
    "cpu,cpuacct/cpu.cfs_quota_us": "-1",
    "cpu,cpuacct/cpu.cfs_period_us": "100000",
}
VERSION_2 = {
    "own": "0::/jobs/7\n",
    "jobs/7/memory.max": "max",
    "jobs/7/cpu.max": "max 100000",
    "memory.max": "3000",
    "memory.stat": "anon 1000\nfile 900\n",
    "cpu.max": "100000 100000",
}


@pytest.mark.parametrize(
    ("files", "expected"),
    [(VERSION_1, (1, 3000, 2000)), (VERSION_2, (1, 3000, 2000)), ({}, (6, 8000, 7000))],
)
def test_a_containers_limits_count_before_the_hosts(monkeypatch, tmp_path, files, expected):
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(content)
    host = SimpleNamespace(
        Process=lambda: SimpleNamespace(cpu_affinity=lambda: range(6)),
        virtual_memory=lambda: SimpleNamespace(total=8000, available=7000),
    )
    monkeypatch.setattr(machine, "psutil", host)
    monkeypatch.setattr(machine, "_CGROUP", tmp_path)
    monkeypatch.setattr(machine, "_OWN_GROUPS", tmp_path / "own")
    assert (machine.cores(), machine.memory(), machine.memory(free=True)) == expected
