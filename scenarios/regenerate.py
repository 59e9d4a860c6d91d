"""Make the template, the examples and the parameter reference anew."""

import shutil
import tempfile
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import openpyxl

from energy_cli.authoring import EXAMPLES, write_example, write_template
from energy_cli.authoring.reference import with_reference

ROOT = Path(__file__).parents[1]
REFERENCE = ROOT / "docs" / "workbook.md"
WORKBOOKS = {"template": ROOT / "templates" / "scenario.xlsx"}
WORKBOOKS |= {name: ROOT / "scenarios" / f"{name}.xlsx" for name in EXAMPLES}


def write_fresh(name: str, folder: Path) -> Path:
    path = folder / f"{name}.xlsx"
    return write_template(path) if name == "template" else write_example(name, path)


def content(path: Path) -> list[tuple[Any, ...]]:
    """Each sheet's values, checks and layout. The bytes differ with the time of writing."""
    return [
        (
            sheet.title,
            list(sheet.values),
            [(str(v.sqref), v.formula1, v.error) for v in sheet.data_validations.dataValidation],
            {letter: round(column.width) for letter, column in sheet.column_dimensions.items()},
            sheet.freeze_panes,
            sheet.sheet_state,
        )
        for sheet in openpyxl.load_workbook(path)
    ]


def is_current(kept: Path, fresh: Path) -> bool:
    """The same XlsxWriter gives the same parts, which is far quicker to see."""
    return _checksums(kept) == _checksums(fresh) or content(kept) == content(fresh)


def _checksums(path: Path) -> dict[str, int]:
    with ZipFile(path) as archive:
        return {p.filename: p.CRC for p in archive.infolist() if p.filename.startswith("xl/")}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name, kept in WORKBOOKS.items():
            fresh = write_fresh(name, Path(folder))
            if not kept.exists() or not is_current(kept, fresh):
                shutil.copyfile(fresh, kept)
                print(f"Wrote {kept}")
        for beside in Path(folder).glob("*.csv"):
            shutil.copyfile(beside, ROOT / "scenarios" / beside.name)
    page = with_reference(REFERENCE.read_text(encoding="utf-8"))
    REFERENCE.write_text(page, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
