"""Made-up islands with single machines."""

import numpy as np

from tests.builders import make_scenario, unit


def island(days=8, seed=0, without=(), settings=None, **changes):
    """Three sets of 1 MW, sun and a battery. Eight days are enough to be solved in windows."""
    rng, hour = np.random.default_rng(seed), np.arange(24 * days) % 24
    load = 1.3 + 0.6 * np.sin((hour - 11) * np.pi / 12) + rng.uniform(-0.2, 0.2, len(hour))
    sun = np.sin((hour - 6) * np.pi / 12).clip(0) * np.repeat(rng.uniform(0.3, 0.9, days), 24)
    sets = {"efficiency": 0.42, "idle_input": 0.3, "stable_load": 0.4, "start_cost": 20}
    sets |= {"unit_size": 1, "cap_max": 3, "min_up_time": 2, "reserve_share": 1}
    made = {
        "load": unit(
            "power", "Dummy", demand=8760 * load.mean(), output_profile=load, reserve_need=0.1
        ),
        "fuel": unit("Dummy", "diesel", opex_cost_energy=100, spec_co2=0.27),
        "sets": unit("diesel", "power", **sets),
        "sun": unit("Dummy", "power", availability_profile=sun.round(3), opex_cost_power=2e5),
        "battery": unit("power", "power", True, efficiency=0.9, c_rate=0.5, opex_cost_power=1.5e5),
    }
    for name, changed in changes.items():
        made[name] = (*made[name][:3], made[name][3] | changed)
    kept = {name: parts for name, parts in made.items() if name not in without}
    return make_scenario(kept, steps=len(hour), **(settings or {}))
