from pathlib import Path

import pytest

from tests.cli.conftest import _in_an_empty_folder, energy  # noqa: F401

# A plant at 50 and a dearer one at 80 meet 10 MW and then 30 MW: 50 * (10 + 20) + 80 * 10.
TABLES = {
    "buses": "name,carrier\ntown,AC",
    "snapshots": ",snapshot\n0,2030-01-01 00:00\n1,2030-01-01 01:00",
    "generators": "name,bus,p_nom,marginal_cost\ncoal,town,20,50\ngas,town,99,80",
    "loads": "name,bus\nhomes,town",
    "loads-p_set": ",homes\n0,10\n1,30",
}


@pytest.fixture
def folder():
    """Write the folder `net`, with these files in place of its own. In a name, __ stands for -."""

    def write(**tables):
        path = Path("net")
        path.mkdir(exist_ok=True)
        for name, text in (TABLES | {n.replace("__", "-"): t for n, t in tables.items()}).items():
            (path / f"{name}.csv").write_text(text + "\n", "utf-8")
        return path

    return write
