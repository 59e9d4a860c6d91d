"""How messages name an input: by its cell, and with its value in the workbook's units."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from energy_cli.problems import Cell
from energy_cli.scenario.parameters import PARAMETERS, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.scenario import Scenario
from energy_cli.wording import listed, quoted, typable

DIGITS = 4
MOST_NAMED = 4
MOST_RELATED = 30


@dataclass(frozen=True)
class Entry:
    """One value of a parameter, or a column of a subprocess's definition. Places are positions."""

    name: str
    subprocess: int | None = None
    year: int | None = None
    step: int | None = None

    @classmethod
    def at(cls, name: str, subprocess: int | None, year: int | None, step: int | None) -> "Entry":
        """With only those places that the parameter depends on."""
        dims = PARAMETERS[name].dims
        places = {SUBPROCESS: subprocess, YEAR: year, STEP: step}
        return cls(
            name, *(None if p is None or d not in dims else int(p) for d, p in places.items())
        )

    @property
    def index(self) -> tuple[int, ...]:
        return tuple(p for p in (self.subprocess, self.year, self.step) if p is not None)


def digits_to_tell(first: float, second: float) -> int:
    return next((d for d in range(DIGITS, 15) if typable(first, d) != typable(second, d)), 15)


def rounded(value: float, upwards: bool) -> float:
    """To a short number on the safe side, unless that side is only a rounding error away."""
    if value <= 0:
        return 0.0
    last_digit = 10.0 ** (math.floor(math.log10(value)) + 1 - DIGITS)
    count = value / last_digit
    whole = math.ceil(count * (1 - 1e-11)) if upwards else math.floor(count * (1 + 1e-11))
    return float(f"{whole * last_digit:.{DIGITS}g}")


class Citations:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.units = scenario, scenario.units
        self.names = [str(name) for name in scenario.data[SUBPROCESS].values]
        self.years = [int(year) for year in scenario.data[YEAR].values]

    def __getitem__(self, name: str) -> np.ndarray:
        """All values of a parameter or of a column, as the workbook gives them."""
        return self.scenario.data.variables[name].values

    def value(self, entry: Entry) -> float:
        return float(self[entry.name][entry.index])

    def own_cell(self, entry: Entry) -> Cell | None:
        return self.scenario.sources.cell(
            entry.name,
            None if entry.subprocess is None else self.names[entry.subprocess],
            None if entry.year is None else self.years[entry.year],
            entry.step,
        )

    def cell(self, entry: Entry) -> Cell | None:
        """A value that stands in no cell is placed at its subprocess."""
        return self.own_cell(entry) or self.own_cell(Entry("subprocess", entry.subprocess))

    def related(self, entries: Iterable[Entry], besides: Cell | None) -> tuple[Cell, ...]:
        cells = dict.fromkeys(self.own_cell(entry) for entry in entries)
        return tuple(cell for cell in cells if cell and cell != besides)[:MOST_RELATED]

    def who(self, subprocess: int) -> str:
        return quoted(self.names[subprocess])

    def label(self, entry: Entry) -> str:
        owner = "" if entry.subprocess is None else f" of {self.who(entry.subprocess)}"
        return entry.name + owner

    def measure(self, name: str, value: float, digits: int = 6) -> str:
        """A value of this parameter, with its unit."""
        unit = self.units.label(PARAMETERS[name].quantity).replace("1/h", "per hour")
        return f"{typable(value, digits)} {unit}".rstrip()

    def shown(self, entry: Entry, digits: int = 6) -> str:
        return self.measure(entry.name, self.value(entry), digits)

    def amount(self, coherent: float, quantity: str, digits: int = DIGITS) -> str:
        value = coherent / self.units.factor(quantity)
        return f"{typable(value, digits)} {self.units.label(quantity)}"

    def cite(self, entry: Entry, year: int | None = None) -> str:
        """Such as "cap_max of 'wind' (28 MW, cap_max!C7)", with its year unless that is `year`."""
        whole_profile = STEP in PARAMETERS[entry.name].dims and entry.step is None
        no_value = whole_profile or entry.name == "output_profile"
        details = [None if no_value else self.shown(entry), self.own_cell(entry)]
        if not (no_value or details[1]) and self.value(entry) == PARAMETERS[entry.name].default:
            details.append("the default")
        text = self.label(entry)
        if entry.year is not None and entry.year != year:
            text += f" in {self.years[entry.year]}"
        inside = ", ".join(str(detail) for detail in details if detail)
        return f"{text} ({inside})" if inside else text

    def cite_all(self, entries: Iterable[Entry], year: int | None = None) -> str:
        return listed([self.cite(entry, year) for entry in entries], MOST_NAMED)

    def step(self, position: int) -> str:
        label = self[STEP][position]
        if isinstance(label, np.datetime64):
            return str(np.datetime_as_string(label, "m")).replace("T", " ")
        return str(label)

    def in_years(self, positions: Iterable[int]) -> str:
        years = sorted(set(positions))
        if len(years) > 3 and years[-1] - years[0] == len(years) - 1:
            return f"{self.years[years[0]]} to {self.years[years[-1]]}"
        return listed([str(self.years[year]) for year in years])

    def when(self, year: int, steps: Sequence[int] = ()) -> str:
        """The opening of a sentence, up to its comma."""
        text = f"In {self.years[year]},"
        if len(steps) and len(self[STEP]) > 1:
            labels = listed([self.step(step) for step in steps], MOST_NAMED)
            text += f" at time step{'s' * (len(steps) > 1)} {labels},"
        return text
