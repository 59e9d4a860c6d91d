"""The sheet `weather`, each row of which makes a profile from a weather file."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from energy_cli.basics.wording import listed, quoted
from energy_cli.reading import cells
from energy_cli.reading.spreadsheet.grid import Value
from energy_cli.reading.table import Row
from energy_cli.reading.weather.models import MODELS, NUMBERS, OPTIONS, WORDS
from energy_cli.reading.workbook.regions import COORDINATES
from energy_cli.reading.workbook.series_sheet import SeriesRow, SeriesSheet, one_of

_PLACE = {parameter.name: parameter for parameter in COORDINATES}


@dataclass(frozen=True)
class WeatherRow(SeriesRow):
    model: str = ""
    options: Mapping[str, Any] = field(default_factory=dict)
    """The filled cells of the model's columns and of the coordinates."""

    def on_top_of(self, parent: SeriesRow) -> "WeatherRow":
        assert isinstance(parent, WeatherRow)
        row = super().on_top_of(parent)
        kept = [name for name in parent.options if parent.model == self.model or name in _PLACE]
        inherited = {name: parent.options[name] for name in kept if name not in self.options}
        places = row.cells | {name: parent.cells[name] for name in inherited}
        return replace(row, options={**inherited, **self.options}, cells=places)


class WeatherSheet(SeriesSheet):
    def _parameter(self, row: Row) -> str | None:
        model = row.require("model", _model, f"Type {listed(MODELS, word='or')}.")
        return MODELS[model].parameter if model else None

    def _row(self, row: Row, plain: SeriesRow) -> WeatherRow:
        model = _model(row.values[row.table.columns["model"]])
        own = (*MODELS[model].defaults, *_PLACE)
        options = {name: _option(row, name) for name in own if row.has(name)}
        for idle in (name for name in OPTIONS if row.has(name) and name not in own):
            message = f"{quoted(idle)} has no effect on the model {quoted(model)}."
            row.findings.warn(row.cell(idle), message, "Clear the cell.", row.raw(idle))
        is_sound = plain.is_sound and None not in options.values()
        if len(lacking := _PLACE.keys() - options.keys()) == 1:
            row.insist_on(min(lacking), "Give both coordinates, in degrees, or neither.")
            is_sound = False
        places = {name: row.cell(name if name in row.table.columns else "file") for name in own}
        plain = replace(plain, cells=plain.cells | places, is_sound=is_sound, lacking=())
        return WeatherRow(**vars(plain), model=model, options=options)


def _model(value: Value) -> str:
    return one_of(tuple(MODELS), "a model of the weather", value, may_be_blank=False)


def _option(row: Row, name: str) -> float | str | None:
    typed = row.raw(name)
    is_word = isinstance(typed, str) and not any(map(str.isdigit, typed))
    if name in WORDS and (is_word or name not in NUMBERS):
        meaning = f"a {name.replace('_', ' ')}" + " in °C" * (name in NUMBERS)
        return row.read(name, partial(one_of, WORDS[name], meaning))
    parameter = (NUMBERS | _PLACE)[name]
    if isinstance(typed, float) and parameter.range.high != 1 and parameter.meaning:
        return row.read(name, partial(_with_meaning, name))
    return row.parameter(name, parameter)


def _with_meaning(name: str, value: Value) -> float:
    parameter = NUMBERS[name]
    try:
        return cells.in_range(cells.number(value), parameter)
    except cells.Unreadable as fault:
        remedy = f"Give it in {parameter.quantity}. {parameter.meaning}"
        raise cells.Unreadable(fault.message, remedy) from None
