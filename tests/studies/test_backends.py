"""Real processes, and real clusters of our own on the loopback interface."""

import json
import os
import re
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import psutil
import pytest

import energy_cli
from energy_cli.studies.execution import cluster, local
from energy_cli.studies.execution.runner import News
from tests.builders import make_scenario, unit

PRICES = range(1, 7)
LOOPBACK = {"host": "127.0.0.1", "scheduler_port": 0, "protocol": "tcp", "dashboard_address": None}


class Killer:
    """Once the first run has ended, while the others are under way."""

    def __init__(self, kill):
        self.kill, self.heard = kill, []

    def __call__(self, progress):
        if isinstance(progress, News):
            self.heard.append(progress.stage)
        elif self.kill and not progress.stage.startswith("0 ") and self.kill() is not False:
            self.kill = None


def assert_nothing_is_lost(killer, **where):
    vary = f"opex_cost_energy[coal]={','.join(map(str, PRICES))}"
    study = energy_cli.sweep(
        "plant.xlsx", "out", scenarios="base", vary=vary, progress=killer, **where
    )
    assert killer.kill is None
    costs = [float(run.optimum["TOTEX"]) for run in study.runs]
    assert costs == pytest.approx([8760 * price for price in PRICES])
    assert len(list(Path("out").glob("*.results.xlsx"))) == len(PRICES)


def test_a_killed_process_loses_nothing(workbook, monkeypatch):
    monkeypatch.setattr(local.machine, "cores", lambda: 2)
    monkeypatch.setattr(local, "runs_in_memory", lambda _: 2)

    def workers():
        children = psutil.Process().children()
        running = (child for child in children if child.status() != psutil.STATUS_ZOMBIE)
        return [child for child in running if "spawn_main" in " ".join(child.cmdline())]

    killer = Killer(lambda: workers()[0].kill())
    assert_nothing_is_lost(killer, jobs=2)
    assert any("A worker died" in text for text in killer.heard)
    assert workers() == []


def test_jobs_are_limited_by_cores_and_memory(monkeypatch):
    scenario = make_scenario({"a": unit("Dummy", "b")})
    monkeypatch.setattr(local.machine, "cores", lambda: 4)
    assert local.runs_in_memory(10**12) == 1
    for fitting, expected, scarce in ((9, 4, "cores"), (3, 3, "memory")):
        monkeypatch.setattr(local, "runs_in_memory", lambda _, fitting=fitting: fitting)
        with local.on_this_computer(8, [scenario], print) as workers:
            assert workers.slots() == expected
            assert workers.description.endswith(scarce)


@pytest.fixture
def dask(tmp_path):
    """Start a `dask` command on the loopback interface, in a folder of its own."""
    pytest.importorskip("distributed", reason="the extra 'cluster' is not installed")
    started = []

    def start(*arguments, path=Path(__file__).parents[2]):
        home = tmp_path / f"dask-{len(started)}"
        home.mkdir()
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        environment = os.environ | {
            "PYTHONPATH": str(path),
            "DASK_TEMPORARY_DIRECTORY": str(home),
        }
        with (home / "log").open("wb") as log:
            command = [sys.executable, "-m", "dask", *arguments, *local]
            process = subprocess.Popen(command, cwd=home, env=environment, stdout=log, stderr=log)
        started.append(process)
        return process

    yield start
    for process in started:
        process.kill()
        process.wait()


def test_a_killed_dask_worker_loses_nothing(workbook, dask, tmp_path):
    from distributed import Client

    contact = tmp_path / "scheduler.json"
    scheduler = dask("scheduler", "--port", "0", "--scheduler-file", str(contact))
    while not (contact.exists() and contact.read_text().rstrip().endswith("}")):
        assert scheduler.poll() is None
        time.sleep(0.05)
    address = json.loads(contact.read_text())["address"]
    doomed, _ = (dask("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2))
    with Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)

        def kill_once_both_are_busy():
            return all(client.processing().values()) and doomed.kill()

        assert_nothing_is_lost(Killer(kill_once_both_are_busy), scheduler=address)
        assert len(client.nthreads()) == 1


def test_a_worker_without_energy_is_named_on_connecting(energy, dask, tmp_path):
    from distributed import LocalCluster

    (lacking := tmp_path / "lacking").mkdir()
    (lacking / "energy_cli.py").write_text(
        "raise ModuleNotFoundError('No module named energy_cli')"
    )
    with LocalCluster(n_workers=0, **LOOPBACK) as ours:
        dask("worker", ours.scheduler_address, "--nthreads", "1", "--no-nanny", path=lacking)
        ours.wait_for_workers(1, timeout=120)
        ended = energy(f"sweep plant.xlsx --output out --scheduler {ours.scheduler_address}")
    assert ended.status == 2
    assert re.search(
        r"worker at tcp://127.0.0.1:\d+ cannot load energy .*Install energy", ended.err
    )
    assert not Path("out").exists()


@pytest.mark.parametrize("name", ["Python", "Dask", "energy"])
def test_a_cluster_of_another_version_is_named_on_connecting(energy, monkeypatch, name):
    distributed = pytest.importorskip("distributed", reason="the extra 'cluster' is not installed")

    def read():
        """This scheduler answers from another thread of the same process."""
        return "0.2.0" if threading.current_thread() is threading.main_thread() else "0.1.9"

    monkeypatch.setitem(cluster._VERSIONS, name, (read, cluster._VERSIONS[name][1]))
    with distributed.LocalCluster(n_workers=0, **LOOPBACK) as ours:
        ended = energy(f"sweep plant.xlsx --output out --scheduler {ours.scheduler_address}")
    assert ended.status == 2
    assert f"has {name} 0.1.9. Install {name} 0.2" in ended.err


@pytest.mark.parametrize("port", ["closed", "hangs up", "silent"])
def test_no_scheduler_is_told_from_one_that_is_not_understood(energy, monkeypatch, port):
    pytest.importorskip("distributed", reason="the extra 'cluster' is not installed")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS" if port == "closed" else "ANSWER_SECONDS", 0.5)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        if port != "closed":
            ours.listen()
        if port == "hangs up":
            threading.Thread(target=lambda: ours.accept()[0].close(), daemon=True).start()
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        ended = energy(f"sweep plant.xlsx --output out --scheduler {address}")
    assert ended.status == 2
    assert ("No Dask scheduler" if port == "closed" else "Something answers") in ended.err
