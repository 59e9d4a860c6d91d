"""How messages name an input: by its cell, and with its value in the workbook's units."""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import listed, quoted, typable
from energy_cli.scenario import derived, regions
from energy_cli.scenario.arrays import Arrays
from energy_cli.scenario.derived import anywhere
from energy_cli.scenario.flows import Flow
from energy_cli.scenario.parameters import (
    CHARGE,
    DECLARED,
    GROUP,
    GROUP_LIMITS,
    GROUP_PARAMETERS,
    PEAK_CHARGES,
    PORT,
    PORTS,
    STEP,
    SUBPROCESS,
    YEAR,
)
from energy_cli.scenario.scenario import Scenario
from energy_cli.scenario.sources import of_commodity

DIGITS = 4
MOST_NAMED = 4
MOST_RELATED = 30


@dataclass(frozen=True)
class Entry:
    """Values of a parameter, or a column of a subprocess's definition. Places are positions.

    The `owner` is a subprocess or, for a parameter of groups or of peak charges, one of those.
    """

    name: str
    owner: int | None = None
    year: int | None = None
    step: int | None = None
    port: int | None = None

    @property
    def of_group(self) -> bool:
        return self.name in GROUP_PARAMETERS

    @property
    def owner_dim(self) -> str:
        return GROUP if self.of_group else CHARGE if self.name == PEAK_CHARGES.name else SUBPROCESS

    @property
    def sheet(self) -> str:
        """The parameter's name as users know it."""
        return self.name.removeprefix("group_")


def digits_to_tell(first: float, second: float) -> int:
    return next((d for d in range(DIGITS, 15) if typable(first, d) != typable(second, d)), 15)


def rounded(value: float, upwards: bool, digits: int = DIGITS) -> float:
    """To a short number on the safe side, unless that side is only a rounding error away."""
    if value <= 0:
        return -rounded(-value, not upwards, digits) if value else 0.0
    last_digit = 10.0 ** (math.floor(math.log10(value)) + 1 - digits)
    count = value / last_digit
    whole = math.ceil(count * (1 - 1e-11)) if upwards else math.floor(count * (1 + 1e-11))
    return float(f"{whole * last_digit:.{digits}g}")


class Citations(Arrays):
    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario.data)
        self.scenario, self.units = scenario, scenario.units
        self.groups = [str(name) for name in self.data.indexes.get(GROUP, ())]
        self.technologies = regions.technologies(self.data)

    def in_groups_with(self, *sheets: str) -> np.ndarray:
        """By subprocess: whether a group that it belongs to has one of these limits."""
        if not self.groups:
            return np.zeros(len(self.names), dtype=bool)
        limited = self.has(*(GROUP_LIMITS[sheet] for sheet in sheets))
        return anywhere(self["group_factor"][limited].T)

    @cached_property
    def least_energy(self) -> np.ndarray:
        return derived.least_energy(self.data).values

    @cached_property
    def most_energy(self) -> np.ndarray:
        return derived.most_energy(self.data).values

    @cached_property
    def is_sink(self) -> np.ndarray:
        return derived.is_sink(self.data).values

    @cached_property
    def is_demand(self) -> np.ndarray:
        return derived.is_demand(self.data).values

    @cached_property
    def earns(self) -> np.ndarray:
        """By subprocess: whether its running cost is ever below 0."""
        return anywhere(self.grid(derived.energy_price(self.data)) < 0)

    @cached_property
    def invests(self) -> np.ndarray:
        """By subprocess and year: whether building costs anything."""
        for_size = (self["capex_cost_storage"] > 0) & self["storage"][:, None]
        return (self["capex_cost_power"] > 0) | (self["capex_cost_base"] > 0) | for_size

    @cached_property
    def hours(self) -> float:
        return self.timeline.year_hours

    def entry(
        self, name: str, owner: int | None = None, year: int | None = None, step: int | None = None
    ) -> Entry:
        """With only the places that the values vary by."""
        dims = self.dims(name)
        places = (
            (owner, not {SUBPROCESS, GROUP, CHARGE}.isdisjoint(dims)),
            (year, YEAR in dims),
            (step, STEP in dims),
        )
        return Entry(name, *(int(p) if varies and p is not None else None for p, varies in places))

    def typed(self, entry: Entry) -> Entry:
        """A limit on energy that a `demand` sets is read, named and located as that demand."""
        if entry.name not in ("min_eout", "max_eout"):
            return entry
        at = self.index(entry)
        is_set = self.is_given("demand")[at].any() and not self.is_given(entry.name)[at].any()
        return replace(entry, name="demand") if is_set else entry

    def first(self, name: str, owner: int) -> Entry:
        """In the first year in which it is given, if in any."""
        marked = np.atleast_1d(self.is_given(name)[owner])
        if name in PORTS:
            port, year = np.unravel_index(marked.argmax(), marked.shape)
            return Entry(name, owner, int(year), port=int(port))
        return self.entry(name, owner, int(anywhere(marked).argmax()))

    def entry_of(self, flow: Flow, year: int | None = None) -> Entry:
        """What defines a main or an extra flow."""
        if flow.kind != "extra":
            return Entry(f"{flow.side}put", flow.subprocess)
        year = int(np.flatnonzero(flow.coefficient)[0]) if year is None else year
        name = f"extra_{flow.side}put"
        port = self[PORTS[name]][flow.subprocess].tolist().index(flow.commodity)
        return Entry(name, flow.subprocess, year, port=port)

    def index(self, entry: Entry) -> tuple[int | slice, ...]:
        places: dict[Hashable, int | None] = {YEAR: entry.year, STEP: entry.step}
        places[PORT] = entry.port
        places[entry.owner_dim] = entry.owner
        at = (places.get(dim) for dim in self.dims(entry.name))
        return tuple(slice(None) if place is None else place for place in at)

    def values(self, entry: Entry) -> np.ndarray:
        return self[self.typed(entry).name][*self.index(entry), ...]

    def value(self, entry: Entry) -> float:
        return float(self.values(entry))

    def own_cell(self, entry: Entry) -> Cell | None:
        return self.scenario.sources.cell(
            of_commodity(self.typed(entry).name, self._commodity(entry)),
            self._owner_name(entry),
            None if entry.year is None else self.years[entry.year],
            entry.step,
        )

    def cell(self, entry: Entry) -> Cell | None:
        """A value that stands in no cell is placed where its owner is defined."""
        if entry.owner_dim == CHARGE:
            return self.own_cell(entry) or Cell(entry.name)
        definition = Entry("group_factor" if entry.of_group else "subprocess", entry.owner)
        return self.own_cell(entry) or self.own_cell(definition)

    def related(self, entries: Iterable[Entry], besides: Cell | None) -> tuple[Cell, ...]:
        cells = dict.fromkeys(self.own_cell(entry) for entry in entries)
        return tuple(cell for cell in cells if cell and cell != besides)[:MOST_RELATED]

    def who(self, subprocess: int) -> str:
        return quoted(self.names[subprocess])

    def row(self, entry: Entry) -> tuple[object, ...]:
        """What the entries of a row that serves several regions have in common."""
        if entry.owner is None or entry.owner_dim != SUBPROCESS:
            return entry.name, entry.owner
        cell = self.cell(replace(entry, year=entry.year and 0, step=None))
        return entry.name, self.technologies[entry.owner], cell

    def owner(self, entry: Entry) -> str:
        if entry.owner is None:
            return ""
        return "the group " * entry.of_group + quoted(self._owner_name(entry))

    def is_varied(self, entry: Entry) -> bool:
        varied = self.scenario.sources.varied
        return bool(varied) and (self.typed(entry).name, self._owner_name(entry)) in varied

    def is_settled(self, entry: Entry) -> bool:
        """Whether it is no input, but the capacity of an earlier plan."""
        return (
            not entry.of_group
            and (entry.name, self._owner_name(entry)) in self.scenario.sources.settled
        )

    def _owner_name(self, entry: Entry) -> str | None:
        return None if entry.owner is None else str(self[entry.owner_dim][entry.owner])

    def label(self, entry: Entry) -> str:
        if self.is_settled(entry):
            age = "new " if "_new_" in entry.name else "older " if "_res_" in entry.name else ""
            what = "size" if entry.name.startswith("storage") else "capacity"
            return f"the earlier plan's {age}{what} of {self.owner(entry)}"
        label = " of ".join(filter(None, [self.typed(entry).sheet, self.owner(entry)]))
        return label if entry.port is None else f"{label} for {quoted(self._commodity(entry))}"

    def _commodity(self, entry: Entry) -> str | None:
        if entry.port is None:
            return None
        return str(self[PORTS[entry.name]][entry.owner, entry.port])

    def measure(self, name: str, value: float, digits: int = 6) -> str:
        """A value of this parameter, with its unit."""
        unit = self.units.label(DECLARED[name].quantity).replace("1/h", "per hour")
        return f"{typable(value, digits)} {unit}".rstrip()

    def shown(self, entry: Entry, digits: int = 6) -> str:
        return self.measure(entry.name, self.value(entry), digits)

    def amount(self, coherent: float, quantity: str, digits: int = DIGITS) -> str:
        value = coherent / self.units.factor(quantity)
        return f"{typable(value, digits)} {self.units.label(quantity)}"

    def cite(self, entry: Entry, year: int | None = None) -> str:
        """Such as "cap_max of 'wind' (28 MW, cap_max!C7)", with its year unless that is `year`."""
        no_value = self.values(entry).ndim > 0 or entry.name == "output_profile"
        details = [None if no_value else self.shown(entry), self.own_cell(entry)]
        if not details[1] and self.is_varied(entry):
            details.append("from --vary")
        elif not (no_value or details[1]) and self.value(entry) == DECLARED[entry.name].default:
            details.append("the default")
        text = self.label(entry)
        if entry.year is not None and entry.year != year:
            text += f" in {self.years[entry.year]}"
        inside = ", ".join(str(detail) for detail in details if detail)
        return f"{text} ({inside})" if inside else text

    def cite_all(self, entries: Iterable[Entry], year: int | None = None) -> str:
        return listed([self.cite(entry, year) for entry in entries], MOST_NAMED)

    def in_years(self, positions: Iterable[int]) -> str:
        years = sorted(set(positions))
        if len(years) > 3 and years[-1] - years[0] == len(years) - 1:
            return f"{self.years[years[0]]} to {self.years[years[-1]]}"
        return listed([str(self.years[year]) for year in years])

    def when(self, year: int, steps: Sequence[int] = ()) -> str:
        """The opening of a sentence, up to its comma."""
        text = f"In {self.years[year]},"
        if len(steps) and len(self[STEP]) > 1:
            labels = listed(map(self.timeline.label, steps), MOST_NAMED)
            text += f" at time step{'s' * (len(steps) > 1)} {labels},"
        return text
