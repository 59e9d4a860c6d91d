"""Errors and warnings about peak charges."""

import numpy as np

from energy_cli.basics.wording import typable
from energy_cli.checks.citing import Entry
from energy_cli.checks.remarks import Remarks
from energy_cli.scenario import derived
from energy_cli.scenario.parameters import CHARGE, SUBPROCESS
from energy_cli.scenario.peaks import PER

USUAL_HOURS = (0.5, 20_000)
"""A peak charge over the price of energy. Real ones lie from about 5 to 3,000 hours."""


def check_peak_charges(r: Remarks) -> None:
    """What no reader lets through, but a program that changes the data may do."""
    if CHARGE not in r.data.dims:
        return
    known = np.isin(r["peak_subprocess"], r.names) & np.isin(r["peak_per"], PER)
    if not (known.all() and r.timeline.is_dated and r["peak_picks"].any(axis=1).all()):
        message = "In the scenario's data, a peak charge has no subprocess, dates or time step."
        r.findings.error(None, message, "Change peak charges and time steps in the workbook.")


def warn_of_peak_charges(r: Remarks) -> None:
    if CHARGE not in r.data.dims:
        return
    prices = r.timeline.mean(abs(r.grid(derived.energy_price(r.data)))).max(axis=1)
    owners = r.data.indexes[SUBPROCESS].get_indexer(r["peak_subprocess"])
    for k, (s, values) in enumerate(zip(owners, r["peak_charges"], strict=True)):
        entry = Entry("peak_charges", k, int(values.argmax()))
        if not (values.any() and prices[s]):
            continue
        hours = (
            values.max() / prices[s] * r.units.factor("cost_power") / r.units.factor("cost_energy")
        )
        if not USUAL_HOURS[0] < hours < USUAL_HOURS[1]:
            r.warn(
                entry,
                f"The peak charge of {r.who(s)} is {r.shown(entry)}, which is as much as its "
                f"energy costs in {typable(hours, 2)} h.",
                f"Check that it is in {r.units.label('cost_power')}.",
            )
