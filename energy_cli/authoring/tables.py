"""A draft laid out as the tables of a workbook, one to a sheet."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from energy_cli.authoring import descriptions
from energy_cli.authoring.catalogue import catalogue_rows
from energy_cli.authoring.draft import BASE, Draft, Layer, Value
from energy_cli.authoring.topics import FIRST_COLUMNS, TOPICS
from energy_cli.authoring.validations import YEAR_CHECK, Validation, hint, name_on, one_of, within
from energy_cli.reading.weather.models import MODELS, NUMBERS, OPTIONS, WORDS
from energy_cli.reading.workbook.groups import FACTOR
from energy_cli.reading.workbook.regions import COORDINATES
from energy_cli.reading.workbook.series_sheet import STAMPS, VALUES
from energy_cli.reading.workbook.settings import EXCHANGE_RATE, FORMAT_VERSION
from energy_cli.reading.workbook.windows import WINDOW_COLUMNS
from energy_cli.scenario.parameters import (
    ACCOUNTING,
    BY_SUBPROCESS,
    COMMODITY,
    EXTRA_FLOWS,
    GROUP_LIMITS,
    PARAMETERS,
    PEAK_CHARGES,
    PROFILES,
    STEP,
    SUBPROCESS,
    YEAR,
    Parameter,
)
from energy_cli.scenario.peaks import PER

SPARE_PROFILE_COLUMNS = 4
CHOICES = "_choices"
"""A column that names each thing once, for drop-downs, where the first column repeats them."""

Row = Mapping[str | int, Any]


@dataclass(frozen=True)
class Column:
    name: str | int
    check: Validation | None = None
    numeric: bool = False
    header_check: Validation | None = None
    is_text: bool = False
    """Formatted as text, so that Excel makes no date of 8-20."""
    caption: str = ""
    """Stands above the header, as a unit does."""
    quantity: str | None = None
    """The row of the sheet `units` that the caption is true for."""


@dataclass
class Table:
    """`cell_checks` are by row and column, for columns whose rows each take other values."""

    sheet: str
    notes: Sequence[str]
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    cell_checks: dict[tuple[int, int], Validation] = field(default_factory=dict)


_SCENARIO, _NOTE = Column("scenario", name_on("scenarios")), Column("note")
# An instance such as wind@north, or a group, is not in the list, and must pass all the same.
_ANY_SUBPROCESS = name_on("subprocesses", others_too=True)
_ANY_COMMODITY = name_on("commodities", others_too=True)
_SUBPROCESS = Column(SUBPROCESS, _ANY_SUBPROCESS)
_YES_OR_NO = one_of(["yes", "no"])
_YEAR = Column(YEAR, YEAR_CHECK)
_WINDOW = [Column(name, is_text=True) for name in WINDOW_COLUMNS]


def lay_out(draft: Draft) -> list[Table]:
    return [
        _STRUCTURE[sheet](draft) if sheet in _STRUCTURE else _parameter(draft, PARAMETERS[sheet])
        for topic in TOPICS
        for sheet in topic.sheets
    ]


def _cells(columns: Sequence[Column], rows: Iterable[Row]) -> list[list[Any]]:
    return [[row.get(column.name) for column in columns] for row in rows]


def _structure(sheet: str, columns: Sequence[Column], rows: Iterable[Row]) -> Table:
    notes = descriptions.STRUCTURE[sheet]
    return Table(sheet, notes, columns, _cells(columns, rows))


def _of(layer: Layer, **cells: Any) -> dict[str | int, Any]:
    """A row of one scenario."""
    return dict([("scenario", None if layer.name == BASE else layer.name), *cells.items()])


def _settings(draft: Draft) -> Table:
    numbers = descriptions.settings()
    values = {"format_version": FORMAT_VERSION, "title": draft.title}
    values |= {p.name: p.default for p in numbers if p.since == 1} | {"accounting": ACCOUNTING[0]}
    values |= dict.fromkeys(["time_zone", "start", *(p.name for p in numbers if p.since > 1)])
    values[EXCHANGE_RATE] = None
    notes = descriptions.OTHER_SETTINGS | {
        p.name: f"{p.meaning} Unit: {draft.units.get(p.quantity, p.quantity)}."
        if p.quantity
        else p.meaning
        for p in numbers
    }
    checks = {p.name: within(p.range) for p in numbers} | {"accounting": one_of(ACCOUNTING)}
    rows = [
        _of(draft.base, name=name, value=value, note=notes[name])
        for name, value in (values | draft.base.settings).items()
    ] + [
        _of(layer, name=name, value=value)
        for layer in draft.scenarios
        for name, value in layer.settings.items()
    ]
    columns = [Column("name", one_of(list(values))), Column("value"), _SCENARIO, _NOTE]
    table = _structure("settings", columns, rows)
    table.cell_checks = {
        (i, 1): checks[r["name"]] for i, r in enumerate(rows) if r["name"] in checks
    }
    return table


def _units(draft: Draft) -> Table:
    rows: list[Row] = [
        {"quantity": quantity, "unit": unit, "note": descriptions.use_of(quantity)}
        for quantity, unit in draft.units.items()
    ]
    table = _structure("units", [Column("quantity"), Column("unit"), _NOTE], rows)
    table.cell_checks = {
        (i, 1): one_of(descriptions.UNIT_CHOICES[quantity], others_too=True)
        for i, quantity in enumerate(draft.units)
    }
    return table


def _years(draft: Draft) -> Table:
    rows = (_of(layer, year=year) for layer in draft.layers for year in layer.years)
    return _structure("years", [_YEAR, _SCENARIO, _NOTE], rows)


def _time_steps(draft: Draft) -> Table:
    rows = (
        _of(layer, t=step, **{name: column[i] for name, column in layer.step_columns.items()})
        for layer in draft.layers
        for i, step in enumerate(layer.time_steps)
    )
    columns = [Column(STEP), *(_numbers(name, PARAMETERS[name]) for name in ("dt", "w"))]
    return _structure("time_steps", [*columns, Column("period"), _SCENARIO, _NOTE], rows)


def _commodities(draft: Draft) -> Table:
    rows: list[Row] = [
        dict(zip(("commodity", "color", "carrier", "region"), cells, strict=True))
        for name, color in draft.commodities.items()
        for cells in [(name, color, *draft.places.get(name, (None, None)))]
    ]
    columns = [Column("commodity"), Column("color"), Column("carrier")]
    return _structure("commodities", [*columns, Column("region", name_on("regions")), _NOTE], rows)


def _subprocesses(draft: Draft) -> Table:
    columns = [Column(SUBPROCESS), Column("process")]
    columns += [Column("input", _ANY_COMMODITY), Column("output", _ANY_COMMODITY)]
    columns += [Column("storage", _YES_OR_NO)]
    columns += [Column("technology", name_on("catalogue", others_too=True))]
    entries = [entry for layer in draft.layers for entry in layer.subprocesses]
    used = {name for entry in entries for name in entry.values} if entries else FIRST_COLUMNS
    in_order = dict.fromkeys((*FIRST_COLUMNS, *BY_SUBPROCESS))
    columns += [_explained(PARAMETERS[name], draft) for name in in_order if name in used]
    columns += [Column("color"), Column("two_way", _YES_OR_NO)]
    columns += [Column("regions", name_on("regions", others_too=True)), _SCENARIO, _NOTE]
    hints = {name: hint(text) for name, text in descriptions.OF_A_SUBPROCESS.items()}
    columns = [replace(c, header_check=hints.get(str(c.name), c.header_check)) for c in columns]
    rows = (
        _of(
            layer,
            subprocess=s.name,
            process=None if s.process == s.name else s.process,
            input=s.input,
            output=s.output,
            storage="yes" if s.storage else None,
            color=s.color,
            two_way="yes" if s.two_way else None,
            regions=", ".join(entry.regions),
            note=entry.note,
            technology=entry.technology,
            **entry.values,
        )
        for layer in draft.layers
        for entry in layer.subprocesses
        for s in [entry.subprocess]
    )
    return _structure("subprocesses", columns, rows)


def _explained(parameter: Parameter, draft: Draft, caption: str = "") -> Column:
    """A column of numbers with its unit above it, and its meaning shown on its header."""
    quantity, header = parameter.quantity, hint(parameter.meaning)
    return replace(
        _numbers(parameter.name, parameter, header),
        caption=caption or draft.units.get(quantity or "", quantity or ""),
        quantity=quantity if quantity in draft.units else None,
    )


def _catalogue(draft: Draft) -> Table:
    rows = catalogue_rows()
    for row, name in zip(rows, dict.fromkeys(row["technology"] for row in rows), strict=False):
        row[CHOICES] = name
    years = sorted({name for row in rows for name in row if isinstance(name, int)})
    columns = [Column("technology"), Column("parameter"), Column(COMMODITY), Column("unit")]
    columns += [Column("value", numeric=True)]
    columns += [Column(year, numeric=True, header_check=YEAR_CHECK) for year in years]
    columns += [Column("source"), _SCENARIO, _NOTE, Column(CHOICES)]
    return _structure("catalogue", columns, rows)


def _weather(draft: Draft) -> Table:
    columns = [_SUBPROCESS, Column("model", one_of(list(MODELS))), Column("file")]
    columns += [Column("data_year")]
    for name in OPTIONS:
        caption = descriptions.weather_defaults(name)
        column = _explained(NUMBERS[name], draft, caption) if name in NUMBERS else Column(name)
        check = one_of(WORDS[name], others_too=name in NUMBERS) if name in WORDS else column.check
        columns.append(replace(column, check=check, caption=caption))
    columns += [*(_numbers(p.name, p) for p in COORDINATES), Column("time_zone"), Column("column")]
    columns += [Column("stamps", one_of(STAMPS)), Column("where"), Column("no_value")]
    columns += [_YEAR, _SCENARIO, _NOTE]
    rows = (_of(layer, **row) for layer in draft.layers for row in layer.weather)
    return _structure("weather", columns, rows)


def _regions(draft: Draft) -> Table:
    columns = [Column("region"), *(_numbers(p.name, p) for p in COORDINATES), _SCENARIO, _NOTE]
    rows = (
        _of(layer, region=name, latitude=place and place[0], longitude=place and place[1])
        for layer in draft.layers
        for name, place in layer.regions.items()
    )
    return _structure("regions", columns, rows)


def _groups(draft: Draft) -> Table:
    columns = [Column("group"), _SUBPROCESS, _numbers("factor", FACTOR), _SCENARIO, _NOTE]
    rows = (
        _of(layer, group=group, subprocess=member, factor=factor)
        for layer in draft.layers
        for group, members in layer.groups.items()
        for member, factor in members.items()
    )
    return _structure("groups", columns, rows)


def _series(draft: Draft) -> Table:
    profiles = one_of(PROFILES)
    columns = [Column("parameter", profiles), _SUBPROCESS, Column("file"), Column("column")]
    columns += [_numbers("factor", FACTOR), Column("time_zone"), Column("data_year")]
    columns += [Column("stamps", one_of(STAMPS)), Column("values", one_of(VALUES))]
    columns += [Column("where"), Column("no_value")]
    rows = (_of(layer, **asdict(row)) for layer in draft.layers for row in layer.series)
    return _structure("series", [*columns, _YEAR, _SCENARIO, _NOTE], rows)


def _calendar(sheet: str, own: str, columns: list[Column], draft: Draft) -> Table:
    """The rows that fill the sheet's `own` column."""
    columns = [*columns, _SCENARIO, _NOTE]
    rows = (_of(layer, **asdict(row)) for layer in draft.layers for row in layer.calendar)
    return _structure(sheet, columns, (row for row in rows if row[own]))


def _schedules(draft: Draft) -> Table:
    columns = [Column("parameter", one_of(PROFILES)), _SUBPROCESS, *_WINDOW]
    return _calendar(
        "schedules", "parameter", [*columns, Column("value", numeric=True), _YEAR], draft
    )


def _peak_charges(draft: Draft) -> Table:
    columns = [_SUBPROCESS, *_WINDOW, Column("per", one_of(PER)), _numbers("value", PEAK_CHARGES)]
    return _calendar("peak_charges", "per", columns, draft)


def _scenarios(draft: Draft) -> Table:
    columns = [Column("scenario"), Column("based_on", name_on("scenarios", others_too=True)), _NOTE]
    rows: list[Row] = [
        {"scenario": s.name, "based_on": s.based_on, "note": s.note} for s in draft.scenarios
    ]
    return _structure("scenarios", columns, rows)


_STRUCTURE = {
    **{"settings": _settings, "units": _units, "years": _years, "time_steps": _time_steps},
    **{"commodities": _commodities, "subprocesses": _subprocesses, "scenarios": _scenarios},
    **{"regions": _regions, "groups": _groups, "series": _series},
    **{"schedules": _schedules, "peak_charges": _peak_charges},
    **{"catalogue": _catalogue, "weather": _weather},
}


def _parameter(draft: Draft, parameter: Parameter) -> Table:
    how_to_fill = descriptions.HOW_TO_FILL[parameter.widest_dims]
    if parameter.name in GROUP_LIMITS:
        how_to_fill += " A group can stand for a subprocess."
    notes = [parameter.meaning, descriptions.facts_about(parameter, draft.units), how_to_fill]
    if STEP in parameter.dims:
        columns, rows = _profiles(draft, parameter)
    elif SUBPROCESS in parameter.dims:
        columns, rows = _by_subprocess(draft, parameter)
    else:
        columns, rows = _by_year(draft, parameter)
    return Table(parameter.name, notes, columns, rows)


def _numbers(name: str | int, parameter: Parameter, header: Validation | None = None) -> Column:
    check = within(parameter.range)
    if parameter.name in GROUP_LIMITS:  # a group's limit may be negative
        check["error_type"] = "warning"
    return Column(name, check, numeric=True, header_check=header)


def _by_year(draft: Draft, parameter: Parameter) -> tuple[list[Column], list[list[Any]]]:
    columns = [_YEAR, _numbers("value", parameter), _SCENARIO, _NOTE]
    rows = (
        _of(layer, year=year, value=value)
        for layer in draft.layers
        for year, value in sorted(layer.by_year.get(parameter.name, {}).items())
    )
    return columns, _cells(columns, rows)


def _by_subprocess(draft: Draft, parameter: Parameter) -> tuple[list[Column], list[list[Any]]]:
    def given(layer: Layer) -> dict[tuple[str, str], Value]:
        plain = layer.by_subprocess.get(parameter.name, {})
        return {(n, ""): v for n, v in plain.items()} | layer.extra_flows.get(parameter.name, {})

    rows = [
        _of(layer, subprocess=name, commodity=commodity)
        | ({**value} if isinstance(value, Mapping) else {"value": value})
        for layer in draft.layers
        for (name, commodity), value in given(layer).items()
    ]
    anchors = sorted({key for row in rows for key in row if isinstance(key, int)})
    years = (anchors or draft.base.years) if YEAR in parameter.widest_dims else ()
    columns = [
        _SUBPROCESS,
        *([Column(COMMODITY, _ANY_COMMODITY)] * (parameter.name in EXTRA_FLOWS)),
    ]
    columns += [_numbers("value", parameter)]
    columns += [*(_numbers(year, parameter, YEAR_CHECK) for year in years), _SCENARIO, _NOTE]
    return columns, _cells(columns, rows)


def _profiles(draft: Draft, parameter: Parameter) -> tuple[list[Column], list[list[Any]]]:
    blocks = [
        (_of(layer, year=year), profiles)
        for layer in draft.layers
        for year, profiles in layer.profiles.get(parameter.name, {}).items()
    ]
    names = list(dict.fromkeys(name for _, profiles in blocks for name in profiles))
    marks = [c for c in (_YEAR, _SCENARIO) if any(block[c.name] is not None for block, _ in blocks)]
    header = _ANY_SUBPROCESS | {"input_message": "Choose the subprocess of this column."}
    headers = [*names, *[""] * SPARE_PROFILE_COLUMNS]
    columns = [Column(STEP), *marks, *(_numbers(name, parameter, header) for name in headers)]
    rows = [] if blocks else [[step] for step in draft.steps]
    for block, profiles in blocks:
        blank, labels = [None] * len(draft.steps), [block[column.name] for column in marks]
        series = [profiles[name].tolist() if name in profiles else blank for name in names]
        rows += [[t, *labels, *values] for t, *values in zip(draft.steps, *series, strict=True)]
    return columns, rows
