import gc

import pytest


def pytest_collection_finish():
    # The libraries' objects would otherwise be searched for garbage again and again.
    gc.freeze()


def pytest_runtest_setup(item):
    for mark in item.iter_markers("reference"):
        if not mark.kwargs["folder"].is_dir():
            pytest.skip(f"{mark.kwargs['folder']} is not at hand")


@pytest.fixture
def windows_alone(monkeypatch):
    """Single machines as in a whole year, where no search of all steps follows the windows."""
    monkeypatch.setattr("energy_cli.lp.machines.EXACT_UP_TO", 0)
    monkeypatch.setattr("energy_cli.lp.machines.WHOLE_UP_TO", 0)
