"""Whatever is done to a workbook, reading gives a sound scenario or a located error."""

import os
import random
import re
from datetime import date, datetime, time

import numpy as np
import pytest

from energy_cli.basics.problems import InvalidInput
from energy_cli.reading import open_book
from energy_cli.scenario.parameters import PARAMETERS
from tests.reading.books import rewrite

ROUNDS = int(os.environ.get("ENERGY_DAMAGE_ROUNDS", 15))
# fmt: off
JUNK = [
    None, " ", 0, -1, 0.5, 2030, 1e308, 1e-320, 10**17, True, "inf", "-inf", "nan", "1,250",
    "1.125", "#REF!", "=1/0", "=A1", "=A2:B3", "=(", '=""', "wind", "Dummy", "base", "dear",
    "t", "value", "scenario", "year", "note", "[", "[]", "[2020 1]", "[2020 inf; 2030 1]",
    "..", "a/b", "é" * 300,
    "1/2/2030", "31.02.2030", "9999-12-31 24:00", "1 May 99999", "So it goes on.", "kW", "EUR/t",
    datetime(2030, 1, 1, 5), date(1900, 1, 1), time(3, 0),
]
# fmt: on


def damage_cells(book, rng):
    for _ in range(rng.randint(1, 5)):
        sheet = rng.choice(book.worksheets)
        row, column = rng.randint(1, sheet.max_row + 1), rng.randint(1, sheet.max_column + 1)
        action = rng.choice(["delete_rows", "delete_cols", "insert_rows", "rename", *["set"] * 8])
        if action == "set":
            sheet.cell(row, column).value = rng.choice(JUNK)
        elif action == "rename":
            sheet.title = rng.choice([sheet.title[1:] or "x", rng.choice(list(PARAMETERS))])
        else:
            getattr(sheet, action)(column if action == "delete_cols" else row)
    if rng.random() < 0.2:
        sheet.merge_cells(None, row, column, row + rng.randint(0, 2), column + rng.randint(0, 2))


def damage_markup(content, rng):
    pieces = re.split(rb'([<>"])', content)
    index = rng.randrange(len(pieces))
    pieces[index] = rng.choice([b"", b"-1", b"99999999999", b"nan", b"s", b"d", rng.choice(pieces)])
    return b"".join(pieces)


def outcomes(path):
    try:
        book = open_book(path)
    except InvalidInput as refused:
        return [(None, refused.problems)]
    return [book.attempt(name) for name in book.scenario_names]


def check(path, is_located):
    """Returns whether every scenario could be read."""
    found = outcomes(path)
    for scenario, problems in found:
        assert scenario or any(problem.severity == "error" for problem in problems)
        assert all(problem.cell for problem in problems) or not is_located
        for name in PARAMETERS.keys() & set(scenario.data) if scenario else ():
            parameter, numbers = PARAMETERS[name], scenario.data[name].values
            not_given = np.isnan(numbers) & np.isnan(parameter.default)
            assert (parameter.range.holds(numbers) | not_given).all(), name
    return all(problem.severity != "error" for _, problems in found for problem in problems)


@pytest.mark.parametrize("kind", ["full", "techmap"])
def test_damaged_cells(kind, request):
    make = request.getfixturevalue(kind)
    rng = random.Random(1)
    read = {check(make(edit=lambda book: damage_cells(book, rng)), True) for _ in range(ROUNDS)}
    assert read == {True, False}


def test_damaged_markup_and_bytes(full):
    path, rng = full(), random.Random(2)
    sound = path.read_bytes()
    read = set()
    for _ in range(ROUNDS):
        path.write_bytes(sound)
        rewrite(path, lambda _, part: damage_markup(part, rng) if rng.random() < 0.1 else part)
        read.add(check(path, False))
        flipped = bytearray(sound)
        flipped[rng.randrange(len(sound))] = rng.randrange(256)
        path.write_bytes(flipped[: rng.choice([len(sound), len(sound), rng.randrange(len(sound))])])
        read.add(check(path, False))
    assert read == {True, False}
