"""Reserve: what each subprocess can hold, and that it is enough."""

from collections.abc import Iterator

import numpy as np

from energy_cli.scenario.parameters import COMMODITY
from energy_cli.verify.features.commitment import of_switched
from energy_cli.verify.residuals import CO_T, CS_T, Residual
from energy_cli.verify.sizes import Sizes
from energy_cli.verify.terms import Terms


def in_year(v: Terms, sizes: Sizes) -> Iterator[Residual]:
    need, share, output = v["reserve_need"], v["reserve_share"], v["Pout"]
    if not need.any():
        return
    held = np.nan_to_num(v["Reserve"]) if "Reserve" in v.results else np.zeros_like(output)
    peak = sizes.peak(output + held)
    usable = np.minimum(v["technical_availability"], v["availability_profile"])
    spare = usable * of_switched(v, "Cap_on", v["Cap_active"]) - output
    yield Residual("Reserve is not negative", CS_T, -held, peak)
    yield Residual("reserve_share", CS_T, held - share * spare.clip(min=0), peak)
    least = np.maximum(v["level_min"], v["level_min_profile"]) * v["E_storage_level_max"]
    content = (v["E_storage_level"] - least).clip(min=0) * v["efficiency"] * v["efficiency_profile"]
    yield Residual("reserve within content", CS_T, (held - content) * v.storage[:, None], peak)

    commodity = np.where(v.output == v.outside, v.input, v.output)
    if "reserve_of" in v.data:
        named = v.data.indexes[COMMODITY].get_indexer(v.data["reserve_of"].values)
        commodity = np.where(named >= 0, named, commodity)
    needed, provided = np.zeros((2, v.outside + 1, len(v.steps)))
    np.add.at(needed, commodity, need * output)
    np.add.at(provided, commodity, held * (v.output != v.outside)[:, None])
    scale = sizes.peak(needed, sizes.commodity_floor)
    yield Residual("reserve_need", CO_T, (needed - provided)[:-1], scale[:-1])
