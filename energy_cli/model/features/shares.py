"""A subprocess's share in what is made of its output, or used of its input, in every step."""

import numpy as np

from energy_cli.model.formulation import EITHER, LEAST, MOST, STEPWISE, Formulation
from energy_cli.model.inputs import anywhere
from energy_cli.model.sums import Sum
from energy_cli.scenario.flows import Side, commodity_positions
from energy_cli.scenario.parameters import SUBPROCESS


def add_shares(f: Formulation) -> None:
    """out_frac_min <= Pout / all that is made of the same commodity <= out_frac_max; likewise Pin.

    The rows are `out_frac_min`, `out_frac_max`, and `out_frac_fixed` where the two are equal.
    """
    _add_side(f, "out", f.Pout, f.produced)
    _add_side(f, "in", f.Pin, f.consumed)


def _add_side(f: Formulation, side: Side, power: Sum, totals: Sum) -> None:
    p, low, high = f.inputs, f"{side}_frac_min", f"{side}_frac_max"
    least, most = p[low], p[high]
    for kind, sign, share, applies, inputs in (
        ("min", ">=", least, (least > 0) & (least != most), {low: EITHER}),
        ("max", "<=", most, (most < 1) & (least != most), {high: EITHER}),
        ("fixed", "=", least, least == most, {low: LEAST, high: MOST}),
    ):
        if (ruled := np.flatnonzero(anywhere(applies).values)).size:
            commodities = commodity_positions(p.data, p[f"{side}put"].values[ruled])
            excess = power - totals.gathered(SUBPROCESS, commodities, ruled) * share
            f.add_rows(f"{side}_frac_{kind}", STEPWISE, applies, excess, sign, **inputs)  # type: ignore[arg-type]
