"""What a miss is measured by: the flow's own peak, but no less than a solver can resolve."""

from dataclasses import dataclass

import numpy as np

from energy_cli.basics.tolerances import SMALL_DEMAND, SMALLEST_FLOW
from energy_cli.verify.terms import Array, Terms


@dataclass(frozen=True)
class Sizes:
    """Powers. The floors are columns: by subprocess, and by commodity with the outside last."""

    system: float
    floor: Array
    commodity_floor: Array

    @classmethod
    def of(cls, v: Terms) -> "Sizes":
        """What serves only small demands is measured by those, and cannot hide beside the rest."""
        energy = np.fmax(v["min_eout"], v["demand"]).max(axis=1)
        demands = energy / v.step_hours.sum()
        system = _system_size(v, demands)
        served = np.zeros(v.outside + 1)
        np.maximum.at(served, v.input, demands)
        np.maximum.at(served, v.output, demands)
        inside = (v.input < v.outside) & (v.output < v.outside)
        upstream = np.append(v.input[inside], v.output[inside & v.two_way])
        downstream = np.append(v.output[inside], v.input[inside & v.two_way])
        while (served[downstream] > served[upstream]).any():
            np.maximum.at(served, upstream, served[downstream])
        own = np.where(v.output < v.outside, served[v.output], demands)

        def floor(demand: Array) -> Array:
            measure = np.where(demand > 0, demand / SMALL_DEMAND, np.inf)
            return np.minimum(measure, SMALLEST_FLOW * system)[:, None]

        return cls(system, floor(np.where(demands > 0, demands, own)), floor(served))

    def peak(self, power: Array, floor: Array | None = None) -> Array:
        """By step. A flow beyond the system's size is the measure in its own step only."""
        highest = power.max(axis=1, keepdims=True)
        return np.maximum(power, highest.clip(self.floor if floor is None else floor, self.system))


def _system_size(v: Terms, demands: Array) -> float:
    """The largest flow that demands and revenues account for.

    Flows that cost nothing may run up to any limit, however large, and must not count.
    """
    peaks = v.results["Pout"].values.max(axis=(1, 2)) * v.units.factor("power")
    earns = (v["cost_revenue"] + np.minimum(v["cost_co2"], 0) < 0).any(axis=1)
    wanted = max(demands.max(), peaks[earns].max(initial=0))
    return float(min(peaks.max(), 10 * wanted) or demands.max() or v.units.factor("power"))
