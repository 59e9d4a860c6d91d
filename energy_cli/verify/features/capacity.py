"""What is built and stands, and the output that it allows."""

from collections.abc import Iterator

import numpy as np

from energy_cli.verify.residuals import CS_T, CS_Y, Residual, at_most, equal
from energy_cli.verify.sizes import Sizes
from energy_cli.verify.terms import Terms


def all_years(v: Terms, sizes: Sizes) -> Iterator[Residual]:
    new, active, old, floor = v["Cap_new"], v["Cap_active"], v["Cap_res"], sizes.floor
    for name, stem in (("Cap_new", "cap_new"), ("Cap_active", "cap"), ("Cap_res", "cap_res")):
        yield Residual(f"{name} is not negative", CS_Y, -v[name], np.maximum(active, floor))
        yield at_most(f"{stem}_max", CS_Y, v[name], v[f"{stem}_max"], floor)
        yield at_most(f"{stem}_min", CS_Y, v[f"{stem}_min"], v[name], floor)
    yield equal("active capacity", CS_Y, active, old + v.standing(new), floor)

    rows = np.flatnonzero(~np.isnan(v["unit_size"]))
    size = v["unit_size"][rows]
    whole = np.round(new[rows] / size) * size
    yield equal("unit_size", CS_Y, new[rows], whole, size)._replace(rows=rows)


def in_year(v: Terms, sizes: Sizes) -> Iterator[Residual]:
    output, capacity, peak = v["Pout"], v["Cap_active"], sizes.peak(v["Pout"])
    yield Residual("output within capacity", CS_T, output - capacity, peak)
    for name in ("technical_availability", "availability_profile"):
        yield Residual(name, CS_T, output - capacity * v[name], peak)
