"""Peak charges: a cost on the highest output among some steps, in each month or year."""

import numpy as np
import xarray as xr

from energy_cli.model.formulation import BILL, Formulation
from energy_cli.model.sums import Sum, Term
from energy_cli.scenario.parameters import CHARGE, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.peaks import bills_of


def add_peak_charges(f: Formulation) -> None:
    """Pout <= the peak of its bill, in each picked step. A charge of 0 restricts nothing."""
    p = f.inputs
    if CHARGE not in p.data.dims or not p["peak_charges"].values.any():
        return
    bills, (charges, steps) = list(bills_of(p.data)), p["peak_picks"].shape
    counts = np.bincount([bill.charge for bill in bills], minlength=charges)
    weights, number = np.zeros((charges, counts.max())), np.zeros((charges, steps), np.intp)
    owners = np.zeros(charges, np.intp)
    for bill, place in zip(bills, np.concatenate(list(map(np.arange, counts))), strict=True):
        weights[bill.charge, place], number[bill.charge, bill.steps] = bill.weight, place
        owners[bill.charge] = bill.subprocess
    price = p["peak_charges"] * p.running_weight * xr.Variable((CHARGE, BILL), weights)
    peak = f.add_peaks(price.copy(data=np.where(price.values > 0, np.inf, 0)))
    f.add_cost((peak * price).gathered(SUBPROCESS, np.arange(charges), owners), xr.Variable((), 1))

    (term,) = peak.terms
    by_step = np.take_along_axis(term.columns.values, number[:, None, :], axis=2)
    columns = xr.Variable((CHARGE, YEAR, STEP), by_step)
    billed = Sum((Term(term.members, columns, term.coefficients),), CHARGE)
    excess = f.Pout.gathered(CHARGE, owners, np.arange(charges)) - billed
    applies = (price > 0).any(BILL) & p["peak_picks"]
    f.add_rows("peak_limit_of_bill", (CHARGE, YEAR, STEP), applies, excess, "<=")
