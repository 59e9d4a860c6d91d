"""From input to output, in one direction or in both."""

from collections.abc import Iterator

import numpy as np

from energy_cli.verify.features.commitment import of_switched, switched
from energy_cli.verify.residuals import CS_T, Residual
from energy_cli.verify.sizes import Sizes
from energy_cli.verify.terms import Terms


def in_year(v: Terms, sizes: Sizes) -> Iterator[Residual]:
    taken, given = v["Pin"], v["Pout"]
    peak_in, peak_out = sizes.peak(taken), sizes.peak(given)
    yield Residual("Pin is not negative", CS_T, -taken, peak_in)
    yield Residual("Pout is not negative", CS_T, -given, peak_out)
    efficiency = v["efficiency"] * v["efficiency_profile"]
    rows = np.flatnonzero(~v.storage)
    idle = (v["idle_input"] * of_switched(v, "Cap_on", 0.0))[rows] if switched(v).size else 0
    if switched(v).size:
        yield Residual("idle_input", CS_T, idle - taken[rows], peak_in[rows], rows)
    missed = abs(given[rows] - (taken[rows] - idle) * efficiency[rows])
    yield Residual("efficiency", CS_T, missed, peak_out[rows], rows)
    if v.two_way.any():
        back = v["Pout_reverse"]
        beyond = np.maximum(-back, back - given * v.two_way[:, None])
        yield Residual("reverse flow is part of the flow", CS_T, beyond, peak_out)
        missed = abs(back - v["Pin_reverse"] * efficiency)
        yield Residual("efficiency in reverse", CS_T, missed, peak_out)
