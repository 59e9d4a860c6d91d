"""A network's components, each with its inputs, and with PyPSA's defaults for all others."""

from collections.abc import Iterator
from functools import cached_property
from math import inf, isnan, nan

import numpy as np
import pandas as pd

from energy_cli.basics.problems import Cell
from energy_cli.reading.pypsa.attributes import BUSES, KINDS, Default, Kind
from energy_cli.reading.pypsa.remarks import LEFT_OUT, Remarks, place
from energy_cli.reading.pypsa.snapshots import Snapshots, constant
from energy_cli.reading.pypsa.stored import Stored, Table

Values = float | np.ndarray
"""One number, or one for each step: by (year, step), with one year if all are alike."""
MEAN_IS_USED = "Its mean is used."
_WORDS = {"true": 1.0, "false": 0.0, "": nan, "nan": nan}


def lowest(values: Values) -> float:
    return float(values.min()) if isinstance(values, np.ndarray) else values


def highest(values: Values) -> float:
    return float(values.max()) if isinstance(values, np.ndarray) else values


def mean(values: Values) -> float:
    return float(values.mean()) if isinstance(values, np.ndarray) else values


def above_zero(values: Values) -> Values:
    return values.clip(min=0) if isinstance(values, np.ndarray) else max(values, 0.0)


class Network:
    def __init__(self, stored: Stored) -> None:
        self.stored, self.remarks = stored, Remarks()
        self.time = Snapshots(stored, self.remarks)
        self._components = {
            name: Components(kind, stored.tables.get(name, Table([])), self)
            for name, kind in KINDS.items()
        }
        for table in stored.unknown_tables:
            self.remarks.refuse(table, "index", None, "there is no such component here")

    def __getitem__(self, kind: Kind) -> "Components":
        return self._components[kind.table]


class Components:
    """All of one kind. A column is parsed when it is first asked for."""

    def __init__(self, kind: Kind, table: Table, network: Network) -> None:
        self.kind, self.table, self.network = kind, table, network
        self._columns: dict[str, list] = {}
        self.by_name: dict[str, Component] = {}
        for position, name in enumerate(table.names):
            if name in self.by_name:
                remedy = "Give each its own name."
                network.remarks.fault(kind.table, "index", name, "occurs twice", remedy)
            self.by_name.setdefault(name, Component(self, position, name))
        self.attributes = list({**table.static, **table.series})
        self._series = {attribute: self._read_series(attribute) for attribute in table.series}

    def __iter__(self) -> Iterator["Component"]:
        return iter(self.by_name.values())

    def in_service(self) -> list["Component"]:
        """Those that are active in some year. What they have that is lacking here is refused."""
        active = [component for component in self if any(component.active)]
        for attribute in self.table.curves:
            reason = "it is given piecewise, and is one number here"
            instead = "Its plain value is used."
            self.network.remarks.refuse(self.kind.table, attribute, None, reason, instead)
        for attribute in self.attributes:
            if lacking := self.kind.lacking.get(self.kind.listed_as(attribute)):
                for component in active:
                    if component.is_given(attribute):
                        component.refuse(attribute, lacking[1])
        return active

    def default(self, attribute: str) -> Default:
        name = self.kind.listed_as(attribute)
        if self.kind.is_limit_at_bus(attribute):
            return nan
        return (
            self.kind.lacking[name][0] if name in self.kind.lacking else self.kind.used.get(name, 0)
        )

    def column(self, attribute: str) -> list:
        """By component: a text, a number, or a tuple of those where the scenarios differ."""
        if attribute not in self._columns:
            default, stored = self.default(attribute), self.table.static.get(attribute)
            default = default if isinstance(default, str) else float(default)
            found: list = [default] * len(self.table.names)
            if stored is not None:
                parse = self._texts if isinstance(default, str) else self._numbers
                rows = [parse(attribute, row, default) for row in stored]  # type: ignore[arg-type]
                found = [_one_if_alike(values) for values in zip(*rows, strict=True)]
            self._columns[attribute] = found
        return self._columns[attribute]

    def series(self, attribute: str, name: str) -> np.ndarray | None:
        """By scenario and snapshot."""
        return self._series[attribute].get(name) if attribute in self._series else None

    def _texts(self, _attribute: str, stored: np.ndarray, default: str) -> list[str]:
        texts = [v.decode(errors="replace") if isinstance(v, bytes) else v for v in stored.tolist()]
        return [default if text is None or text != text else str(text) for text in texts]

    def _numbers(self, attribute: str, stored: np.ndarray, default: float) -> list[float]:
        if stored.dtype.kind not in "biuf":
            pairs = zip(self.table.names, stored.tolist(), strict=True)
            stored = np.array([self._number(attribute, name, value) for name, value in pairs])
        numbers = stored.astype(float)
        return list(np.where(np.isnan(numbers), default, numbers).tolist())

    def _number(self, attribute: str, name: str, value: object) -> float:
        text = (value.decode(errors="replace") if isinstance(value, bytes) else str(value)).strip()
        try:
            return _WORDS[text.lower()] if text.lower() in _WORDS else float(text)
        except ValueError:
            remedy = "Give a number, with a decimal point."
            self.network.remarks.fault(
                self.kind.table, attribute, name, "is not a number", remedy, text
            )
            return nan

    def _read_series(self, attribute: str) -> dict[str, np.ndarray]:
        names, values = self.table.series[attribute]
        if values.dtype.kind not in "biuf":
            numbers = pd.to_numeric(values.ravel(), errors="coerce").reshape(values.shape)
            for position, *at in np.argwhere(pd.isna(numbers) & ~pd.isna(values))[:1]:
                self._number(attribute, names[position], values[position, *at])
            values = numbers
        shape = len(names), len(self.network.time.scenarios), self.network.time.count
        return dict(zip(names, np.broadcast_to(values.astype(float), shape), strict=True))


def _one_if_alike(values: tuple) -> object:
    first = values[0]
    return first if all(v == first or (v != v and first != first) for v in values) else values


class Component:
    def __init__(self, peers: Components, position: int, name: str) -> None:
        self.peers, self._position, self.name = peers, position, name
        self.kind, self.network, self.time = peers.kind, peers.network, peers.network.time

    def __getitem__(self, attribute: str) -> float:
        """An input that is one number here."""
        values = self.values(attribute)
        if isinstance(values, np.ndarray):
            over = "time or scenario" if len(self.time.scenarios) > 1 else "time"
            self.refuse(attribute, f"it varies by {over}, and is one number here", MEAN_IS_USED)
        return mean(values)

    def values(self, attribute: str) -> Values:
        given = self._given(attribute)
        if not isinstance(given, np.ndarray):
            return given
        if (missing := np.isnan(given)).any():
            if self._may_lack(attribute):
                self.refuse(attribute, "it is given only at times, and is one number here")
                return nan
            self.fault(attribute, "lacks a number in some snapshots", "Fill them in.")
            given = np.where(missing, 0, given)
        same = constant(given)
        return self.time.by_step(given) if same is None else same

    def _may_lack(self, attribute: str) -> bool:
        return isnan(float(self.peers.default(attribute)))

    def _given(self, attribute: str) -> Values:
        """By scenario and snapshot, unless it is one number. A series may lack a whole scenario."""
        static = self.peers.column(attribute)[self._position]
        series = self.peers.series(attribute, self.name)
        if series is not None and self._may_lack(attribute) and np.isnan(series).all():
            series = None
        if series is None and not isinstance(static, tuple):
            return float(static)
        shape = len(self.time.scenarios), self.time.count
        static = np.broadcast_to(np.reshape(static, (-1, 1)), shape)
        if series is None or shape[0] == 1:
            return static if series is None else series
        return np.where(np.isnan(series).all(axis=1, keepdims=True), static, series)

    def expected(self, attribute: str) -> float:
        """The mean over the scenarios, by their weights."""
        static = self.peers.column(attribute)[self._position]
        return float(self.time.scenarios @ static) if isinstance(static, tuple) else static

    def is_given(self, attribute: str) -> bool:
        given, default = self._given(attribute), self.peers.default(attribute)
        return bool(np.any((given != default) & (given == given)))

    def text(self, attribute: str) -> str:
        text = self.peers.column(attribute)[self._position]
        if isinstance(text, tuple):
            self.refuse(attribute, "it differs between the scenarios", "The first one's is used.")
            return str(text[0])
        return str(text)

    def bus(self, attribute: str) -> "Component | None":
        """None is reported as a fault."""
        name = self.text(attribute)
        if (bus := self.network[BUSES].by_name.get(name)) is None:
            self.fault(attribute, "is no bus of the network", "Add the bus, or name another.", name)
        return bus

    @cached_property
    def active(self) -> tuple[bool, ...]:
        """By year."""
        built, gone = -inf, inf
        if self.time.has_periods and "lifetime" in self.kind.used:
            built, gone = self["build_year"], self["build_year"] + self["lifetime"]
        return tuple(bool(self["active"]) and built <= year < gone for year in self.time.years)

    @property
    def is_extendable(self) -> bool:
        return bool(self.kind.nominal and self[f"{self.kind.nominal}_extendable"])

    def cell(self, attribute: str) -> Cell:
        is_series = self.peers.series(attribute, self.name) is not None
        return place(self.kind.table + "_t" * is_series, attribute, self.name)

    def refuse(self, attribute: str, reason: str, instead: str = LEFT_OUT) -> None:
        self.network.remarks.refuse(self.kind.table, attribute, self.name, reason, instead)

    def fault(self, attribute: str, what: str, remedy: str, value: object = None) -> None:
        self.network.remarks.fault(self.kind.table, attribute, self.name, what, remedy, value)
