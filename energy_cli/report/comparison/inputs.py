"""What differs between the inputs of two runs, after conversion to the same units."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from energy_cli.report import record
from energy_cli.report.annual import PROFILES, Array, Run
from energy_cli.report.comparison.runs import Compared
from energy_cli.scenario.parameters import PARAMETERS, SUBPROCESS, YEAR, Parameter
from energy_cli.wording import MISSING, number, titled

_SAME = 1e-9


class Difference(NamedTuple):
    input: str
    subprocess: str
    before: str
    after: str


def differences(reference: Compared, run: Compared) -> list[Difference]:
    """Yearly values are compared in the years that both model."""
    known = {name: s for s, name in enumerate(run.names)}
    shared = [(name, s, known[name]) for s, name in enumerate(reference.names) if name in known]
    found = [*_frame(reference, run), *_structure(reference, run, shared)]
    for parameter in PARAMETERS.values():
        if parameter.name in PROFILES:
            found += _profiles(parameter.name, reference, run, shared)
        elif parameter.quantity not in run.foreign and not _follows(parameter, reference, run):
            found += _values(parameter, reference, run, shared)
    return found


Shared = Sequence[tuple[str, int, int]]
"""The name of a subprocess, and its position in either run."""


def _frame(reference: Run, run: Run) -> Iterator[Difference]:
    before, after = record.facts(reference), record.facts(run)
    for name in ("Modelled years", "Accounting"):
        if before[name] != after[name]:
            yield Difference(name, "", before[name], after[name])
    digests = [r.attrs.get("steps_digest") for r in (reference, run)]
    if all(digests) and digests[0] != digests[1]:
        old, new = before["Time steps"], after["Time steps"]
        yield Difference("Time steps", "", old, new if new != old else f"another {new}")


def _structure(reference: Run, run: Run, shared: Shared) -> Iterator[Difference]:
    def role(r: Run, s: int) -> str:
        return f"{r['input'][s]} → {r['output'][s]}" + (", a store" if r["storage"][s] else "")

    both = {name for name, _, _ in shared}
    for s, name in enumerate(reference.names):
        if name not in both:
            yield Difference("Subprocess", name, role(reference, s), "absent")
    for s, name in enumerate(run.names):
        if name not in both:
            yield Difference("Subprocess", name, "absent", role(run, s))
    for name, old, new in shared:
        if role(reference, old) != role(run, new):
            yield Difference("Subprocess", name, role(reference, old), role(run, new))


def _follows(parameter: Parameter, *runs: Run) -> bool:
    """Whether it was only worked out from other inputs, whose difference is listed already."""
    if parameter.name == "discount_factor":
        return all(
            np.allclose(r["discount_factor"], (1 + r["discount_rate"]) ** (r.years[0] - r[YEAR]))
            for r in runs
        )
    if parameter.name == "w":
        return all(np.isclose(r["w"] * r["dt"] * r.attrs.get("steps", 0), 8760) for r in runs)
    return False


def _values(parameter: Parameter, reference: Run, run: Run, shared: Shared) -> Iterator[Difference]:
    before, after = reference[parameter.name], run[parameter.name]
    years: Sequence[int] = [0]
    if YEAR in parameter.dims:
        years = [year for year in reference.years if year in run.years]
        before = before[..., [reference.years.index(year) for year in years]]
        after = after[..., [run.years.index(year) for year in years]]
    else:
        before, after = before[..., None], after[..., None]
    if SUBPROCESS not in parameter.dims:
        before, after, shared = before[None], after[None], [("", 0, 0)]
    before, after = before[[s for _, s, _ in shared]], after[[s for _, _, s in shared]]
    differs = ~np.isclose(before, after, rtol=_SAME, atol=0, equal_nan=True)
    quantity = parameter.quantity or ""
    name = titled(parameter.name, reference.units.get(quantity, quantity))
    for s in np.flatnonzero(differs.any(axis=1)).tolist():
        digits = _digits_to_tell_apart(before[s][differs[s]], after[s][differs[s]])
        old, new = (_by_year(values[s], years, differs[s], digits) for values in (before, after))
        yield Difference(name, shared[s][0], old, new)


def _digits_to_tell_apart(before: Array, after: Array) -> int:
    pairs = list(zip(before, after, strict=True))
    enough = (d for d in range(4, 11) if all(_text(a, d) != _text(b, d) for a, b in pairs))
    return next(enough, 11)


def _by_year(values: Array, years: Sequence[int], differs: np.ndarray, digits: int) -> str:
    texts = [_text(value, digits) for value in values]
    if len(set(texts)) == 1:
        return texts[0]
    changed = np.flatnonzero(differs).tolist()
    return " · ".join(f"{years[y]}:\N{NO-BREAK SPACE}{texts[y]}" for y in changed)


def _text(value: float, digits: int) -> str:
    return "no limit" if np.isinf(value) else number(value, digits)


def _profiles(name: str, reference: Run, run: Run, shared: Shared) -> Iterator[Difference]:
    digest, mean = f"{name}_digest", f"{name}_mean"
    if digest not in reference.data or digest not in run.data:
        return

    def text(value: float) -> str:
        if np.isnan(value) or (name == "availability_profile" and value == 1):
            return MISSING
        return f"mean {number(value)}" if name == "availability_profile" else "a shape"

    for subprocess, old, new in shared:
        before, after = text(reference[mean][old]), text(run[mean][new])
        if reference[digest][old] != run[digest][new] and not before == after == MISSING:
            yield Difference(
                name, subprocess, before, "another shape" if after == before else after
            )
