import numpy as np
from linopy import LinearExpression

from energy_cli.model.variables import Symbols
from energy_cli.scenario.parameters import COMMODITY, SUBPROCESS, YEAR


def add_fractions(s: Symbols) -> None:
    """out_frac_min <= Pout / sum(Pout into the same commodity) <= out_frac_max, in every step.

    Likewise in_frac for Pin. The rows are `out_frac_min`, `out_frac_max`, and `out_frac_fixed`
    where the two are equal.
    """
    _add_shares(s, "out_frac", s.Pout, s.produced, "output")
    _add_shares(s, "in_frac", s.Pin, s.consumed, "input")


def _add_shares(
    s: Symbols, name: str, power: LinearExpression, totals: LinearExpression, side: str
) -> None:
    least, most = s.data[f"{name}_min"], s.data[f"{name}_max"]
    for kind, sign, share, applies in (
        ("min", ">=", least, (least > 0) & (least != most)),
        ("max", "<=", most, (most < 1) & (least != most)),
        ("fixed", "=", least, least == most),
    ):
        if not (ruled := s.those(applies.any(YEAR))):
            continue
        chosen = {SUBPROCESS: ruled[SUBPROCESS]}
        # Selecting by `ruled[side]` itself would make the sparse totals dense.
        concerned = totals.sel({COMMODITY: np.unique(ruled[side].values)})
        total = concerned @ (concerned.coords[COMMODITY] == ruled[side]).astype(float)
        excess = power.sel(chosen) - total * share.sel(chosen)
        s.model.add_constraints(excess, sign, 0, name=f"{name}_{kind}", mask=applies.sel(chosen))
