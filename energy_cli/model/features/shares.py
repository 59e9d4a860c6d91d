"""A subprocess's share in what is made of its output, or used of its input, in every step."""

import numpy as np
from linopy import LinearExpression

from energy_cli.model.formulation import EITHER, LEAST, MOST, Formulation
from energy_cli.scenario.parameters import COMMODITY, SUBPROCESS, YEAR


def add_shares(f: Formulation) -> None:
    """out_frac_min <= Pout / sum(Pout into the same commodity) <= out_frac_max; likewise Pin.

    The rows are `out_frac_min`, `out_frac_max`, and `out_frac_fixed` where the two are equal.
    """
    _add_side(f, "out_frac", f.Pout, f.produced, "output")
    _add_side(f, "in_frac", f.Pin, f.consumed, "input")


def _add_side(
    f: Formulation, name: str, power: LinearExpression, totals: LinearExpression, side: str
) -> None:
    low, high = f"{name}_min", f"{name}_max"
    least, most = f.data[low], f.data[high]
    for kind, sign, share, applies, inputs in (
        ("min", ">=", least, (least > 0) & (least != most), {low: EITHER}),
        ("max", "<=", most, (most < 1) & (least != most), {high: EITHER}),
        ("fixed", "=", least, least == most, {low: LEAST, high: MOST}),
    ):
        if not (ruled := f.those(applies.any(YEAR))):
            continue
        chosen = {SUBPROCESS: ruled[SUBPROCESS]}
        # Selecting by `ruled[side]` itself would make the sparse totals dense.
        concerned = totals.sel({COMMODITY: np.unique(ruled[side].values)})
        total = concerned @ (concerned.coords[COMMODITY] == ruled[side]).astype(float)
        excess = power.sel(chosen) - total * share.sel(chosen)
        f.add_rows(f"{name}_{kind}", excess.to_constraint(sign, 0), applies.sel(chosen), **inputs)
