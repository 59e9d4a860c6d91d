from pathlib import Path

import numpy as np
import openpyxl
import pytest

from energy_cli.basics.files import NotWritable, atomic_write
from energy_cli.basics.problems import InvalidInput
from energy_cli.basics.sheets import add_sheet, new_workbook


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "plan.csv"
    path.write_text("old")
    return path


def only_file(path):
    assert list(path.parent.iterdir()) == [path]
    return path.read_text()


def test_the_target_changes_only_at_the_end(old):
    with atomic_write(old) as temporary:
        temporary.write_text("new")
        assert (temporary.suffix, old.read_text()) == (".csv", "old")
    assert only_file(old) == "new"


def test_an_interrupted_write_leaves_the_old_file(old):
    with pytest.raises(KeyboardInterrupt), atomic_write(old) as temporary:
        temporary.write_text("half")
        raise KeyboardInterrupt
    assert only_file(old) == "old"


def test_a_file_that_appears_meanwhile_is_not_overwritten(tmp_path):
    path = tmp_path / "plan.csv"
    with pytest.raises(InvalidInput, match="exists"), atomic_write(path, overwrite=False):
        path.write_text("theirs")
    assert only_file(path) == "theirs"


def test_a_locked_file_is_told_apart(old, monkeypatch):
    def locked(self, target):
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(NotWritable, match="Close it in Excel"), atomic_write(old):
        pass
    assert only_file(old) == "old"


@pytest.mark.parametrize(
    ("name", "reason"),
    [("absent/a.csv", "no folder"), ("plan.csv/a.csv", "no folder"), (".", "is a folder")],
)
def test_a_bad_place_is_explained(old, name, reason):
    with pytest.raises(InvalidInput, match=reason) as caught, atomic_write(old.parent / name):
        pass
    assert not isinstance(caught.value, NotWritable)


@pytest.mark.parametrize("constant_memory", [False, True])
def test_text_stays_text(tmp_path, constant_memory):
    texts = ["=1+1", "{=A1}", "https://example.org", "007", "<r>a & b</r>", np.str_("=2")]
    with new_workbook(tmp_path / "a.xlsx", constant_memory=constant_memory) as (book, _):
        add_sheet(book, "a").write_row(0, 0, [*texts, np.inf, np.float64("nan"), np.float32(2)])
    cells = openpyxl.load_workbook(tmp_path / "a.xlsx").active[1]
    assert [cell.value for cell in cells] == [*texts, "inf", None, 2]
    assert all(cell.data_type == "s" and not cell.hyperlink for cell in cells[: len(texts)])
