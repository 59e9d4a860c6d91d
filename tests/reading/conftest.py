import pytest

from tests.reading.books import FULL, MINIMAL, TECHMAP, write


@pytest.fixture
def minimal(tmp_path):
    return lambda cells=None, edit=None, **sheets: write(
        tmp_path / "minimal.xlsx", MINIMAL | sheets, cells, edit
    )


@pytest.fixture
def full(tmp_path):
    return lambda cells=None, edit=None, **sheets: write(
        tmp_path / "full.xlsx", FULL | sheets, cells, edit
    )


@pytest.fixture
def series(tmp_path):
    folder = tmp_path / "TimeSeries"
    folder.mkdir()
    (folder / "some.txt").write_text("3\n1\n")
    (folder / "breeze.txt").write_text("0.2 0.5 0.8")
    return folder


@pytest.fixture
def techmap(tmp_path, series):
    (tmp_path / "Techmap").mkdir()
    return lambda cells=None, edit=None, **sheets: write(
        tmp_path / "Techmap" / "map.xlsx", TECHMAP | sheets, cells, edit
    )
