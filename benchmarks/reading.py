"""Time and memory of reading the country example, and copies with ten times its content.

    python benchmarks/reading.py

Each workbook is read in a process of its own. Imports are not counted.
"""

import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import openpyxl
import psutil
import xlsxwriter

from energy_cli.reading import open_book

COUNTRY = Path(__file__).parents[1] / "scenarios" / "country.xlsx"
CASES = {"country": (1, 1), "10 x subprocesses": (10, 1), "10 x time steps": (1, 10)}


def enlarge(path: Path, copies: int, periods: int) -> int:
    """Repeats each subprocess `copies` times and the profiles `periods` times. Counts the cells."""
    filled = 0
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        for source in openpyxl.load_workbook(COUNTRY, read_only=True):
            rows = [list(row) for row in source.values]
            if source.title.endswith("_profile"):
                rows = _profiles(rows, copies, periods)
            elif any(row[:1] == ["subprocess"] for row in rows):
                header, body = _split(rows, "subprocess")
                rows = [header, *([f"{r[0]}_{n}", *r[1:]] for n in range(copies) for r in body)]
            sheet = book.add_worksheet(source.title)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
                filled += sum(value is not None for value in row)
    return filled


def _split(rows: list[list], first_column: str) -> tuple[list, list[list]]:
    start = next(number for number, row in enumerate(rows) if row[:1] == [first_column])
    return rows[start], [row for row in rows[start + 1 :] if row and row[0] is not None]


def _profiles(rows: list[list], copies: int, periods: int) -> list[list]:
    header, body = _split(rows, "t")
    columns = [n for n, name in enumerate(header) if name not in (None, "t", "scenario", "note")]
    if not body:
        return rows
    period = (body[1][0] - body[0][0]) * len(body)
    return [
        ["t", *(f"{header[column]}_{n}" for n in range(copies) for column in columns)],
        *(
            [row[0] + n * period, *[row[column] for column in columns] * copies]
            for n in range(periods)
            for row in body
        ),
    ]


def measure(path: str) -> None:
    process = psutil.Process()
    sizes = [process.memory_info().rss]

    def watch() -> None:
        while True:
            sizes.append(process.memory_info().rss)
            time.sleep(0.02)

    threading.Thread(target=watch, daemon=True).start()
    start = time.thread_time()
    open_book(path).scenario()
    print(time.thread_time() - start, (max(sizes) - sizes[0]) / 1e6)


def main() -> None:
    print(f"{'workbook':20}{'cells':>10}{'CPU s':>8}{'MB':>6}{'µs/cell':>9}")
    with tempfile.TemporaryDirectory() as folder:
        for name, factors in CASES.items():
            path = Path(folder) / "book.xlsx"
            cells = enlarge(path, *factors)
            output = subprocess.check_output([sys.executable, __file__, path], text=True)
            seconds, megabytes = map(float, output.split())
            print(f"{name:20}{cells:10,}{seconds:8.2f}{megabytes:6.0f}{seconds / cells * 1e6:9.1f}")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        measure(sys.argv[1])
    else:
        main()
