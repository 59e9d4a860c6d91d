"""The totals of each run, and what sets it apart from the first."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from energy_cli.basics.tolerances import SAME_RESULT
from energy_cli.basics.wording import amount, listed, number, percent, signed, titled
from energy_cli.report import record
from energy_cli.report.annual import Run
from energy_cli.report.blocks import Block, Findings, Section, Table, TableCell
from energy_cli.report.comparison.inputs import Difference
from energy_cli.report.comparison.runs import Compared
from energy_cli.report.view import View

Differences = Mapping[Compared, Sequence[Difference]]
_MOST_DESCRIBED = 6
_MOST_DIFFERENCES = 5000


def summary_section(runs: Sequence[Compared], differences: Differences) -> Section:
    reference, units = runs[0], runs[0].units
    header = ["", "Run", "Status", titled("Total cost", units["money"]), "Change", "Change (%)"]
    header += [titled("CO₂, all years", units["co2"]), "Change"]
    header += [titled("Built", units["power"]), "Change"]
    rows = []
    for i, run in enumerate(runs, 1):
        changes = list(map(_change, _totals(reference), _totals(run)))
        share = 100 * changes[0] / (abs(reference.own_total) or math.nan)
        cost, co2, built, share_text = (signed(c) if i > 1 else "" for c in (*changes, share))
        total, emitted, capacity = _totals(run)
        own = amount(run.own_total, run.own_units["money"])
        shown = own if "money" in run.foreign else number(total, 4)
        row: list[TableCell] = [i, run.label, record.status(run), shown, cost, share_text]
        rows.append([*row, emitted, co2, capacity, built])
    note = (
        f"Changes are against {reference.label}. Costs are at present value. Each modelled year's "
        "CO₂ counts until the next."
    )
    blocks: list[Block] = [Table("The runs", header, rows, note, text_columns=3, shown=25)]
    if len(runs) <= _MOST_DESCRIBED:
        stories = [(r.label, " ".join(_story(reference, r, d))) for r, d in differences.items()]
        blocks.append(Findings(stories))
    return Section("Summary", blocks)


def input_section(reference: Run, differences: Differences) -> Section:
    most = max(_MOST_DIFFERENCES // len(differences), 10)
    rows: list[list[TableCell]] = []
    for run, found in differences.items():
        rows += [[run.label, *difference] for difference in found[:most]]
        if len(found) > most:
            rows.append([run.label, f"and {len(found) - most} more", "", "", ""])
        if not found:
            rows.append([run.label, "No difference found", "", "", ""])
    header = ["Run", "Input", "Of", f"In {reference.label}", "In this run"]
    note = "Yearly values are compared in the years that both runs model."
    return Section("Inputs", [Table("What differs", header, rows, note, text_columns=5)])


def note_section(runs: Sequence[Run]) -> Section:
    concerned: dict[tuple[str, str, str], list[str]] = {}
    for run in runs:
        for remark in dict.fromkeys(record.remarks(run)):
            concerned.setdefault(remark, []).append(run.label)
    remarks = [
        [*remark, "All" if len(labels) == len(runs) else listed(labels, 4)]
        for remark, labels in sorted(concerned.items(), key=lambda item: item[0][0] == "Note")
    ]
    facts = ["Input file", "Input hash", "Modelled years", "Time steps", "Solver", "Proven gap"]
    made = [[run.label, *map(record.facts(run).get, facts)] for run in runs]
    header = ["Kind", "What to know", "Cell", "Runs"]
    return Section(
        "Notes",
        [
            Table("Warnings and notes", header, remarks, text_columns=4, shown=8),
            Table("How the runs were made", ["Run", *facts], made, text_columns=7),
        ],
    )


def _totals(run: Compared) -> tuple[float, float, float]:
    built = run.whole.clean("built").sum()
    return float(run["TOTEX"]), run.cumulative_emissions, float(built)


def _change(before: float, after: float) -> float:
    return 0.0 if math.isclose(before, after, rel_tol=SAME_RESULT) else after - before


def _story(reference: Compared, run: Compared, found: Sequence[Difference]) -> Iterator[str]:
    units = reference.units
    owners: dict[str, list[str]] = {}
    for d in found:
        owners.setdefault(d.input.partition(" (")[0].lower(), []).append(d.subprocess)
    inputs = [f"{name} ({listed(of, 2)})" if any(of) else name for name, of in owners.items()]
    yield f"Differs in {listed(inputs, 3)}." if inputs else "No input differs."
    old, new = _totals(reference), _totals(run)
    effects = []
    for verb, before, after, unit in [
        ("costs", old[0], new[0], units["money"]),
        ("emits", old[1], new[1], units["co2"]),
    ]:
        change = _change(before, after)
        if change == 0:
            effects.append(f"{verb} the same")
        elif math.isfinite(change):
            share = f" ({percent(abs(change) / before)})" if before > 0 else ""
            direction = "more" if change > 0 else "less"
            effects.append(f"{verb} {amount(abs(change), unit)}{share} {direction}")
    if effects:
        yield f"It {listed(effects)}."
    yield from _capacity_story(reference.whole, run.whole)


def _capacity_story(reference: View, run: View) -> Iterator[str]:
    year = max(set(reference.years) & set(run.years), default=None)
    if year is None:
        return
    before, after = (
        r.by_process(r.clean("Cap_active")[:, r.years.index(year)], r["is_plant"] | r["is_line"])
        for r in (reference, run)
    )
    changes = {
        name: _change(float(before.get(name, 0)), float(after.get(name, 0)))
        for name in {**before, **after}
    }
    changed = [name for name, change in changes.items() if change and np.isfinite(change)]
    largest = sorted(changed, key=lambda name: -abs(changes[name]))[:3]
    unit = reference.units["power"]
    if largest:
        parts = [f"{name} ({signed(changes[name])}\N{NO-BREAK SPACE}{unit})" for name in largest]
        yield f"Capacity in {year} changes most for {listed(parts)}."
