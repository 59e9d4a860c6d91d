"""A draft laid out as the tables of format 1, one to a sheet."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from energy_cli.authoring import descriptions
from energy_cli.authoring.draft import BASE, Draft, Layer
from energy_cli.authoring.validations import YEAR_CHECK, Validation, name_on, one_of, within
from energy_cli.scenario.parameters import ACCOUNTING, STEP, SUBPROCESS, YEAR, Parameter

FORMAT_VERSION = 1
STRUCTURE_GROUP = "The system"
SPARE_PROFILE_COLUMNS = 4

Row = Mapping[str | int, Any]


@dataclass(frozen=True)
class Column:
    name: str | int
    check: Validation | None = None
    numeric: bool = False
    header_check: Validation | None = None


@dataclass
class Table:
    """`cell_checks` are by row and column, for columns whose rows each take other values."""

    sheet: str
    group: str
    notes: Sequence[str]
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    cell_checks: dict[tuple[int, int], Validation] = field(default_factory=dict)


_SCENARIO, _NOTE = Column("scenario", name_on("scenarios")), Column("note")
_SUBPROCESS = Column(SUBPROCESS, name_on("subprocesses"))
_YEAR = Column(YEAR, YEAR_CHECK)


def lay_out(draft: Draft) -> list[Table]:
    structure = (_settings, _units, _years, _time_steps, _commodities, _subprocesses, _scenarios)
    return [make(draft) for make in structure] + [
        _parameter(draft, parameter)
        for dims in descriptions.SHAPES
        for parameter in descriptions.parameters_with(dims)
    ]


def _cells(columns: Sequence[Column], rows: Iterable[Row]) -> list[list[Any]]:
    return [[row.get(column.name) for column in columns] for row in rows]


def _structure(sheet: str, columns: Sequence[Column], rows: Iterable[Row]) -> Table:
    notes = descriptions.STRUCTURE[sheet]
    return Table(sheet, STRUCTURE_GROUP, notes, columns, _cells(columns, rows))


def _of(layer: Layer, **cells: Any) -> dict[str | int, Any]:
    """A row of one scenario."""
    return dict([("scenario", None if layer.name == BASE else layer.name), *cells.items()])


def _settings(draft: Draft) -> Table:
    numbers = descriptions.parameters_with(())
    values = {"format_version": FORMAT_VERSION, "title": draft.title}
    values |= {p.name: p.default for p in numbers} | {"accounting": ACCOUNTING[0]}
    notes = descriptions.OTHER_SETTINGS | {
        p.name: f"{p.meaning} Unit: {p.quantity}." if p.quantity else p.meaning for p in numbers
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
    rows = (_of(layer, t=step) for layer in draft.layers for step in layer.time_steps)
    return _structure("time_steps", [Column(STEP), _SCENARIO, _NOTE], rows)


def _commodities(draft: Draft) -> Table:
    rows: list[Row] = [{"commodity": n, "color": color} for n, color in draft.commodities.items()]
    return _structure("commodities", [Column("commodity"), Column("color"), _NOTE], rows)


def _subprocesses(draft: Draft) -> Table:
    commodity = name_on("commodities", others_too=True)
    columns = [Column(SUBPROCESS), Column("process")]
    columns += [Column("input", commodity), Column("output", commodity)]
    columns += [Column("storage", one_of(["yes", "no"])), Column("color"), _SCENARIO, _NOTE]
    rows = (
        _of(
            layer,
            subprocess=s.name,
            process=None if s.process == s.name else s.process,
            input=s.input,
            output=s.output,
            storage="yes" if s.storage else None,
            color=s.color,
            note=note,
        )
        for layer in draft.layers
        for s, note in layer.subprocesses
    )
    return _structure("subprocesses", columns, rows)


def _scenarios(draft: Draft) -> Table:
    columns = [Column("scenario"), Column("based_on", name_on("scenarios", others_too=True)), _NOTE]
    rows: list[Row] = [
        {"scenario": s.name, "based_on": s.based_on, "note": s.note} for s in draft.scenarios
    ]
    return _structure("scenarios", columns, rows)


def _parameter(draft: Draft, parameter: Parameter) -> Table:
    group, how_to_fill = descriptions.SHAPES[parameter.dims]
    notes = [parameter.meaning, descriptions.facts_about(parameter, draft.units), how_to_fill]
    if STEP in parameter.dims:
        columns, rows = _profiles(draft, parameter)
    elif SUBPROCESS in parameter.dims:
        columns, rows = _by_subprocess(draft, parameter)
    else:
        columns, rows = _by_year(draft, parameter)
    return Table(parameter.name, group, notes, columns, rows)


def _numbers(name: str | int, parameter: Parameter, header: Validation | None = None) -> Column:
    return Column(name, within(parameter.range), numeric=True, header_check=header)


def _by_year(draft: Draft, parameter: Parameter) -> tuple[list[Column], list[list[Any]]]:
    columns = [_YEAR, _numbers("value", parameter), _SCENARIO, _NOTE]
    rows = (
        _of(layer, year=year, value=value)
        for layer in draft.layers
        for year, value in sorted(layer.by_year.get(parameter.name, {}).items())
    )
    return columns, _cells(columns, rows)


def _by_subprocess(draft: Draft, parameter: Parameter) -> tuple[list[Column], list[list[Any]]]:
    rows = [
        _of(layer, subprocess=name)
        | ({**value} if isinstance(value, Mapping) else {"value": value})
        for layer in draft.layers
        for name, value in layer.by_subprocess.get(parameter.name, {}).items()
    ]
    anchors = sorted({key for row in rows for key in row if isinstance(key, int)})
    years = (anchors or draft.base.years) if YEAR in parameter.dims else ()
    columns = [_SUBPROCESS, _numbers("value", parameter)]
    columns += [*(_numbers(year, parameter, YEAR_CHECK) for year in years), _SCENARIO, _NOTE]
    return columns, _cells(columns, rows)


def _profiles(draft: Draft, parameter: Parameter) -> tuple[list[Column], list[list[Any]]]:
    profiles = draft.profiles.get(parameter.name, {})
    names = [*profiles, *[""] * SPARE_PROFILE_COLUMNS]
    header = name_on("subprocesses") | {"input_message": "Choose the subprocess of this column."}
    columns = [Column(STEP), *(_numbers(name, parameter, header) for name in names)]
    series = [values.tolist() for values in profiles.values()]
    return columns, [list(row) for row in zip(draft.steps, *series, strict=True)]
