"""What differs between the inputs of two runs, after conversion to the same units."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from energy_cli.basics.tolerances import SAME_INPUT
from energy_cli.basics.wording import MISSING, listed, number, titled
from energy_cli.report import record
from energy_cli.report.annual import Array, Run
from energy_cli.report.comparison.runs import Compared
from energy_cli.scenario.parameters import (
    CHARGE,
    EXTRA_FLOWS,
    GROUP,
    GROUP_LIMITS,
    PARAMETERS,
    PEAK_CHARGES,
    PORTS,
    PROFILES,
    SUBPROCESS,
    YEAR,
    Parameter,
)
from energy_cli.scenario.regions import carrier_of, region_names, technologies
from energy_cli.scenario.sources import of_commodity
from energy_cli.scenario.timeline import HOURS_PER_YEAR

_OTHER_SHAPE = "another shape"


class Difference(NamedTuple):
    input: str
    subprocess: str
    before: str
    after: str


class _Pair:
    """The subprocesses and years that both runs have."""

    def __init__(self, reference: Run, run: Run) -> None:
        self.runs = reference, run
        known = set(run.names)
        self.names = [name for name in reference.names if name in known]
        self.years = [year for year in reference.years if year in run.years]

    def table(self, run: Run, name: str) -> np.ndarray:
        """By shared subprocess and year, with an axis of length 1 for either that it is not by."""
        values = run[name]
        dims = run.dims(name)
        if SUBPROCESS in dims:
            values = values[run.data.indexes[SUBPROCESS].get_indexer(self.names)]
        else:
            values = values[None]
        if YEAR in dims:
            return values[:, [run.years.index(year) for year in self.years]]
        return values[:, None]


def differences(reference: Compared, run: Compared) -> list[Difference]:
    """Yearly values are compared in the years that both model."""
    pair = _Pair(reference, run)
    found = [*_frame(reference, run), *_structure(reference, run)]
    for parameter in PARAMETERS.values():
        is_comparable = parameter.quantity not in run.foreign
        if parameter.name in PROFILES:
            found += _profiles(parameter, pair, is_comparable)
        elif parameter.name in EXTRA_FLOWS:
            found += _extra_flows(parameter, pair)
        elif is_comparable and not _follows(parameter, reference, run):
            found += _values(parameter, pair)
    return [*_by_technology(found, reference, run), *_groups(pair), *_peak_charges(pair)]


def _frame(reference: Run, run: Run) -> Iterator[Difference]:
    before, after = record.facts(reference), record.facts(run)
    for name in ("Modelled years", "Accounting"):
        if before[name] != after[name]:
            yield Difference(name, "", before[name], after[name])
    digests = [r.attrs.get("steps_digest") for r in (reference, run)]
    if all(digests) and digests[0] != digests[1]:
        old, new = before["Time steps"], after["Time steps"]
        yield Difference("Time steps", "", old, new if new != old else f"another {new}")
    old, new = (listed(sorted(region_names(r.data)), None) or MISSING for r in (reference, run))
    if old != new:
        yield Difference("Regions", "", old, new)


def _structure(reference: Run, run: Run) -> Iterator[Difference]:
    def roles(r: Run) -> dict[str, str]:
        parts = r.names, r["input"], r["output"], r["storage"], r.two_way
        return {
            name: f"{source} {'↔' if two_way else '→'} {target}" + (", a store" if store else "")
            for name, source, target, store, two_way in zip(*parts, strict=True)
        }

    before, after = roles(reference), roles(run)
    for name in before | after:
        old, new = before.get(name, "absent"), after.get(name, "absent")
        if old != new:
            yield Difference("Subprocess", name, old, new)


def _by_technology(found: Iterable[Difference], *runs: Run) -> Iterator[Difference]:
    """What changes alike in several regions is listed once."""
    placed = {
        name: (technology, region)
        for run in runs
        if "region" in run.data
        for name, technology, region in zip(
            run.names, technologies(run.data), run["region"], strict=True
        )
    }
    instances = Counter(technology for technology, _ in placed.values())
    alike: dict[Difference, list[Difference]] = {}
    for difference in found:
        technology, region = placed.get(difference.subprocess, (difference.subprocess, ""))
        texts = (text.replace(f"@{region}", "") if region else text for text in difference[2:])
        alike.setdefault(Difference(difference.input, technology, *texts), []).append(difference)
    for shared, each in alike.items():
        if len(each) == 1:
            yield each[0]
        else:
            where = listed((placed[d.subprocess][1] for d in each), 4)
            if len(each) == instances[shared.subprocess]:
                where = f"all its {len(each)} regions"
            yield shared._replace(subprocess=f"{shared.subprocess} in {where}")


def _follows(parameter: Parameter, *runs: Run) -> bool:
    """Whether it was only worked out from other inputs, whose difference is listed already."""
    if parameter.name == "discount_factor":
        return all(
            np.allclose(r["discount_factor"], (1 + r["discount_rate"]) ** (r.years[0] - r[YEAR]))
            for r in runs
        )
    if parameter.may_vary_by_step and any(parameter.name not in r.data for r in runs):
        return True
    if parameter.name == "w":
        return bool(np.allclose([r.attrs.get("hours", 0) for r in runs], HOURS_PER_YEAR))
    return False


def _values(parameter: Parameter, pair: _Pair) -> Iterator[Difference]:
    def given(run: Run) -> Array:
        values = pair.table(run, parameter.name)
        if parameter.name not in ("min_eout", "max_eout"):
            return values
        # Results have `demand` filled into both.
        is_open = np.isnan(pair.table(run, "demand"))
        return np.where(is_open, values, parameter.default)

    names = pair.names if SUBPROCESS in parameter.dims else [""]
    return _changed(parameter, pair, names, *map(given, pair.runs))


def _extra_flows(parameter: Parameter, pair: _Pair) -> Iterator[Difference]:
    def by_carrier(run: Run) -> dict[str, Array]:
        if parameter.name not in run.data:
            return {}
        members = run.data.indexes[SUBPROCESS].get_indexer(pair.names)
        values = run[parameter.name][members][..., [run.years.index(y) for y in pair.years]]
        carrier = (carrier_of(run.data) | {"": ""}).__getitem__
        names = np.frompyfunc(carrier, 1, 1)(run[PORTS[parameter.name]][members])
        used = filter(None, dict.fromkeys(names.flat))
        return {name: (values * (names == name)[..., None]).sum(axis=1) for name in used}

    if any(parameter.name in run.data for run in pair.runs):
        before, after = map(by_carrier, pair.runs)
        none = np.zeros((len(pair.names), len(pair.years)))
        for name in before | after:
            named = replace(parameter, name=of_commodity(parameter.name, name))
            yield from _changed(
                named, pair, pair.names, before.get(name, none), after.get(name, none)
            )


def _changed(
    parameter: Parameter, pair: _Pair, names: Sequence[str], before: Array, after: Array
) -> Iterator[Difference]:
    before, after = np.broadcast_arrays(before, after)
    differs = ~np.isclose(before, after, rtol=SAME_INPUT, atol=0, equal_nan=True)
    for s in np.flatnonzero(differs.any(axis=1)).tolist():
        digits = _digits_to_tell_apart(before[s][differs[s]], after[s][differs[s]])
        texts = ([_text(value, digits) for value in values[s]] for values in (before, after))
        old, new = (_by_year(row, pair.years, differs[s]) for row in texts)
        yield Difference(_heading(parameter, pair), names[s], old, new)


def _heading(parameter: Parameter, pair: _Pair) -> str:
    quantity = parameter.quantity or ""
    return titled(parameter.name, pair.runs[0].units.get(quantity, quantity))


def _digits_to_tell_apart(before: Array, after: Array) -> int:
    pairs = list(zip(before, after, strict=True))
    enough = (d for d in range(4, 11) if all(_text(a, d) != _text(b, d) for a, b in pairs))
    return next(enough, 11)


def _by_year(texts: Sequence[str], years: Sequence[int], differs: np.ndarray) -> str:
    if len(set(texts)) == 1 and (differs.all() or texts[0] != _OTHER_SHAPE):
        return texts[0]
    changed = np.flatnonzero(differs).tolist()
    return " · ".join(f"{years[y]}:\N{NO-BREAK SPACE}{texts[y]}" for y in changed)


def _text(value: float, digits: int) -> str:
    return "no limit" if np.isinf(value) else number(value, digits)


def _profiles(parameter: Parameter, pair: _Pair, has_size: bool) -> Iterator[Difference]:
    """`has_size` is false where only shapes can be compared, as in another currency."""
    digest, mean = f"{parameter.name}_digest", f"{parameter.name}_mean"
    if not all("steps_digest" in run.attrs for run in pair.runs):
        return

    def marks(run: Run) -> tuple[np.ndarray, Array]:
        shape = len(pair.names), len(pair.years)
        if digest not in run.data:
            return np.full(shape, ""), np.full(shape, parameter.default, dtype=float)
        digests, means = (np.broadcast_to(pair.table(run, n), shape) for n in (digest, mean))
        return digests, means

    def text(digest: str, value: float) -> str:
        if not digest:
            return MISSING
        is_shape = parameter.name == "output_profile" or not has_size
        return "a shape" if is_shape else f"mean {number(value)}"

    (old_shapes, old_means), (new_shapes, new_means) = map(marks, pair.runs)
    differs = old_shapes != new_shapes
    if has_size and parameter.name != "output_profile":
        differs |= ~np.isclose(old_means, new_means, rtol=SAME_INPUT, atol=0)
    for s in np.flatnonzero(differs.any(axis=1)).tolist():
        before = list(map(text, old_shapes[s], old_means[s]))
        after = list(map(text, new_shapes[s], new_means[s]))
        after = [_OTHER_SHAPE if a == b else a for a, b in zip(after, before, strict=True)]
        old, new = (_by_year(row, pair.years, differs[s]) for row in (before, after))
        yield Difference(_heading(parameter, pair), pair.names[s], old, new)


def _peak_charges(pair: _Pair) -> Iterator[Difference]:
    def rows(run: Run) -> dict[str, Array]:
        values = run[PEAK_CHARGES.name][:, [run.years.index(year) for year in pair.years]]
        return dict(zip(run.data.indexes.get(CHARGE, ()), values, strict=True))

    before, after = map(rows, pair.runs)
    if (names := list(before | after)) and not np.isnan([*after.values()]).any():
        none = np.zeros(len(pair.years))
        tables = (np.array([own.get(name, none) for name in names]) for own in (before, after))
        yield from _changed(PEAK_CHARGES, pair, names, *tables)


def _groups(pair: _Pair) -> Iterator[Difference]:
    def rows(run: Run, name: str) -> dict[str, Array]:
        return dict(zip(run[GROUP], run[name], strict=True)) if GROUP in run.data.dims else {}

    before, after = (
        {
            group: {run.names[s]: factors[s] for s in np.flatnonzero(factors)}
            for group, factors in rows(run, "group_factor").items()
        }
        for run in pair.runs
    )
    groups = list(before | after)
    for group in groups:
        old, new = before.get(group, {}), after.get(group, {})
        if changed := [name for name in old | new if old.get(name) != new.get(name)]:
            texts = (
                listed(f"{n} ({number(factors[n], 6)})" for n in changed if n in factors) or MISSING
                for factors in (old, new)
            )
            yield Difference("Members and factors", f"group {group}", *texts)

    def limits(run: Run, name: str) -> Array:
        given, years = rows(run, name), [run.years.index(year) for year in pair.years]
        return np.array([given.get(g, np.full(len(run.years), np.nan))[years] for g in groups])

    for sheet, name in GROUP_LIMITS.items() if groups else ():
        names = [f"group {group}" for group in groups]
        yield from _changed(PARAMETERS[sheet], pair, names, *(limits(r, name) for r in pair.runs))
