"""Networks made with PyPSA itself: seeded random ones, and PyPSA's optimum of any."""

import logging
import warnings
from contextlib import contextmanager

import numpy as np
import pandas as pd


@contextmanager
def quietly():
    before = logging.root.manager.disable
    logging.disable(logging.CRITICAL)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            yield
        finally:
            logging.disable(before)


def new_network(path=None):
    with quietly():
        import pypsa

        pypsa.options.general.allow_network_requests = False
        return pypsa.Network(path or "")


def stored(network, path):
    with quietly():
        (network.export_to_netcdf if path.suffix else network.export_to_csv_folder)(path)
    return path


def least_cost(network):
    """It leaves the network solved. None if that has no plan."""
    with quietly():
        _, condition = network.optimize(
            multi_investment_periods=network.has_periods,
            include_objective_constant=True,
            solver_options={"output_flag": False, "mip_rel_gap": 1e-9},
            io_api="direct",
        )
    return network.objective + network.objective_constant if condition == "optimal" else None


def random_network(seed):
    """All of it can be taken over. Seeds take turns at one period, several, and scenarios."""
    with quietly():
        return _Draw(seed).network


class _Draw:
    def __init__(self, seed):
        self.rng, self.network = np.random.default_rng(seed), new_network()
        self.has_periods, self.has_scenarios = seed % 4 == 1, seed % 4 == 3
        self.is_plain = not (self.has_periods or self.has_scenarios)
        self.snapshots()
        self.buses()
        self.passive_branches()
        for number, bus in enumerate(self.electric):
            self.supply(bus, number)
        self.links()
        self.stores()
        self.constraints()
        if self.has_scenarios:
            self.scenarios()

    def chance(self, probability):
        return self.rng.random() < probability

    def one_of(self, *options):
        return options[self.rng.integers(len(options))]

    def some(self, probability, **given):
        return {name: value for name, value in given.items() if self.chance(probability)}

    def series(self, low, high):
        snapshots = self.network.snapshots
        return pd.Series(self.rng.uniform(low, high, len(snapshots)), snapshots)

    def either(self, low, high):
        return self.one_of(self.series(low, high), self.rng.uniform(low, high))

    def size(self, nominal, typical, cost):
        uniform = self.rng.uniform
        life = {"build_year": self.one_of(0, 2025, 2030), "lifetime": self.one_of(np.inf, np.inf)}
        if life["build_year"]:
            life["lifetime"] = self.one_of(8, 15, np.inf)
        given = {nominal: uniform(0.3, 1) * typical, "capital_cost": uniform(0.3, 1) * cost}
        given |= life if self.chance(0.4) else self.some(0.05, active=False)
        if self.chance(0.4):
            return given
        limits = {"_min": uniform(0, 0.5) * typical, "_max": uniform(1, 2) * typical}
        given |= {nominal + end: limit for end, limit in self.some(0.4, **limits).items()}
        if self.chance(0.15):
            given |= {"overnight_cost": 300 * cost, "discount_rate": self.one_of(0, 0.07)}
            given |= {"build_year": 2020, "lifetime": 25, "fom_cost": cost / 10, "capital_cost": 0}
        elif self.is_plain and self.chance(0.05):
            given[f"{nominal}_mod"] = 0.3 * typical
        elif self.chance(0.05) and "active" not in given:
            given[f"{nominal}_set"] = 0.7 * typical
        return given | {f"{nominal}_extendable": True}

    def snapshots(self):
        n, count = self.network, 5
        dates = pd.date_range("2020-03-01", periods=count, freq="3h")
        n.set_snapshots(self.one_of(dates, range(count)))
        self.is_even = self.chance(0.6)
        dt = np.full(count, self.one_of(1, 3)) if self.is_even else self.rng.uniform(1, 4, count)
        objective = dt * (self.one_of(1, 20) if self.is_even else self.rng.uniform(1, 9, count))
        n.snapshot_weightings["stores"], n.snapshot_weightings["objective"] = dt, objective
        n.snapshot_weightings["generators"] = objective * self.one_of(1, 1, 0.5)
        self.hours = objective.sum()
        if self.has_periods:
            n.investment_periods = [2020, 2030, 2035]
            n.investment_period_weightings["objective"] = [9.0, 4.0, 2.5]
            n.investment_period_weightings["years"] = [20, 10, 2]

    def buses(self):
        n, is_placed = self.network, self.chance(0.6)
        n.add("Carrier", "gas", co2_emissions=0.2, color="darkorange")
        n.add("Carrier", "wind", color="#0af")
        self.electric = [f"bus {number}" for number in range(self.rng.integers(3, 6))]
        carrier = self.one_of("AC", "AC", "DC")
        for name in self.electric:
            at = {"x": self.rng.uniform(5, 15), "y": self.rng.uniform(45, 55)} if is_placed else {}
            n.add("Bus", name, v_nom=self.one_of(220, 380), carrier=carrier, **at)
        n.add("Bus", "heat", carrier="heat", **self.some(0.5, location="bus 0"))
        n.add("Bus", "fuel", carrier="gas")

    def passive_branches(self):
        n, uniform = self.network, self.rng.uniform
        for number in range(len(self.electric) + 2):
            ends = dict(zip(("bus0", "bus1"), self.rng.permutation(self.electric), strict=False))
            given = self.size("s_nom", 60, self.hours) | self.some(
                0.3, s_max_pu=self.either(0.5, 1.2)
            )
            given["length"] = uniform(20, 200)
            if self.chance(0.2):
                given |= self.one_of(
                    {"x": uniform(0.02, 0.1), "r": 0.01, "tap_ratio": uniform(0.9, 1.1)},
                    {"type": "100 MVA 220/110 kV", "tap_position": 3, "num_parallel": 2},
                )
                n.add("Transformer", f"branch {number}", **ends, **given)
                continue
            given |= self.one_of(
                {"x": uniform(5, 60), "r": uniform(1, 6)},
                {"type": "Al/St 240/40 4-bundle 380.0", "num_parallel": self.one_of(0.5, 2, 0)},
            )
            given |= {} if given.get("s_nom_extendable") else self.some(0.1, s_nom=0)
            n.add("Line", f"branch {number}", **ends, **given)

    def supply(self, bus, number):
        n, uniform = self.network, self.rng.uniform
        load = self.one_of(self.series(20, 80), self.series(-10, 60), 30)
        n.add("Load", bus, bus=bus, p_set=load)
        n.add("Generator", bus, bus=bus, p_nom=1e6, sign=1e-3, marginal_cost=1)
        n.add("Generator", f"dump {number}", bus=bus, p_nom=np.inf, p_min_pu=-1, p_max_pu=0)
        wind = {"p_max_pu": self.series(0, self.one_of(1, 1.1))}
        wind |= self.some(0.2, p_min_pu=0.5 * wind["p_max_pu"])
        n.add(
            "Generator",
            f"wind {number}",
            bus=bus,
            carrier="wind",
            **wind,
            **self.size("p_nom", 90, 20 * self.hours),
        )
        gas = self.size("p_nom", 50, 9 * self.hours) | {"efficiency": uniform(0.3, 0.6)}
        gas |= {"marginal_cost": self.either(40, 90), **self.some(0.3, p_min_pu=0.2, p_max_pu=0.9)}
        if self.is_even and self.chance(0.3):
            gas |= dict.fromkeys(("ramp_limit_up", "ramp_limit_down"), uniform(0.05, 0.3))
        if self.is_plain and "active" not in gas:  # PyPSA fails on such limits of an idle one.
            gas |= self.some(0.15, e_sum_max=15 * self.hours, e_sum_min=0.5 * self.hours)
        n.add("Generator", f"gas {number}", bus=bus, carrier="gas", **gas)
        if self.chance(0.3):
            market = {"p_min_pu": self.either(-1, -0.3), "marginal_cost": self.series(10, 120)}
            market |= self.size("p_nom", 20, 9 * self.hours) | {"p_nom_max": 40}
            n.add("Generator", f"market {number}", bus=bus, **market)

    def links(self):
        n, (first, second, *_) = self.network, self.electric
        n.add("Load", "homes", bus="heat", p_set=self.series(10, 40))
        n.add("Generator", "stove", bus="heat", p_nom=200, marginal_cost=150)
        n.add("Generator", "cooler", bus="heat", p_nom=900, sign=-1, marginal_cost=2)
        n.add("Generator", "well", bus="fuel", carrier="gas", p_nom=900, marginal_cost=20)

        def add(kind, name, **given):
            costs = self.some(0.5, marginal_cost=self.either(0.5, 5))
            n.add(kind, name, **self.size("p_nom", 40, 3 * self.hours) | costs | given)

        add("Link", "pump", bus0=first, bus1="heat", efficiency=self.either(2, 4))
        add("Link", "chp", bus0="fuel", bus1=first, efficiency=0.4, bus2="heat", efficiency2=0.45)
        add(
            "Link",
            "boiler",
            bus0="fuel",
            bus1=second,
            efficiency=-0.05,
            bus2="heat",
            efficiency2=0.9,
        )
        add("Process", "engine", bus0=second, bus1="fuel", rate0=1, rate1=-2.5, bus2="heat")
        for name in ("cable", "other cable"):
            way = self.one_of({}, {"p_min_pu": -0.5}, {"efficiency": 0.95}, {"marginal_cost": 0})
            ends = {"bus0": first, "bus1": self.electric[-1], "carrier": "DC", "length": 150}
            add("Link", name, **ends, **{"p_min_pu": -1, "p_nom_max": 60} | way)

    def stores(self):
        n, uniform = self.network, self.rng.uniform
        for number in range(2):
            given = self.size("p_nom", 30, self.hours) | {"max_hours": self.one_of(0, 2, 6, 6)}
            given |= self.some(
                0.4,
                efficiency_store=0.9,
                efficiency_dispatch=self.either(0.8, 1),
                standing_loss=0.02,
                inflow=self.series(0, 15),
                p_min_pu=self.one_of(0, -0.5),
                p_max_pu=self.either(0.5, 1.2),
                marginal_cost=uniform(0, 4),
            )
            given |= self.ring("cyclic_state_of_charge", "state_of_charge_initial", given, "p_nom")
            n.add("StorageUnit", f"unit {number}", bus=self.one_of(*self.electric), **given)
        for bus in ("heat", "fuel", self.electric[1]):
            given = self.size("e_nom", 200, self.hours / 10) | {"e_nom_max": 500}
            given |= self.some(0.4, marginal_cost=self.either(0, 4), e_max_pu=self.either(0.7, 1.1))
            is_metered = bus == "fuel" and self.is_plain and self.is_even
            given |= {"carrier": "gas" if is_metered else "tank"}
            below = {"e_min_pu": self.either(-0.3, 0.1)}
            given |= self.one_of({}, below, below if is_metered else {"standing_loss": 0.01})
            given |= self.ring("e_cyclic", "e_initial", given, "e_nom")
            n.add("Store", f"tank at {bus}", bus=bus, **given)

    def ring(self, cyclic, initial, given, nominal):
        if self.chance(0.5):
            return {cyclic: True, f"{cyclic}_per_period": self.has_periods}
        can_hold = not given.get(f"{nominal}_extendable") and given.get("max_hours", 1)
        return {initial: 0.5 * given[nominal] * bool(can_hold), f"{initial}_per_period": True}

    def constraints(self):
        def add(kind, named, constant, sense="<=", **more):
            name = f"limit {len(self.network.global_constraints)}"
            given = {"type": kind, "carrier_attribute": named, "sense": sense, "constant": constant}
            self.network.add("GlobalConstraint", name, **given, **more)

        period = {"investment_period": self.one_of(2020, 2030)} if self.has_periods else {}
        if not self.has_scenarios:
            span = 20 if self.has_periods else 1
            if self.chance(0.7):
                add(
                    "primary_energy",
                    "co2_emissions",
                    18 * self.hours * span,
                    **self.one_of({}, period),
                )
            if self.chance(0.3):
                add(
                    "operational_limit",
                    "gas",
                    70 * self.hours * span,
                    self.one_of("<=", "=="),
                    **period,
                )
            if self.chance(0.3):
                named = self.one_of("wind", "tank")
                is_chosen = self.network.generators.p_nom_extendable["wind 1"] and self.is_plain
                at = (
                    {"bus": "bus 1"}
                    if is_chosen and self.network.generators.active.all() and named == "wind"
                    else {}
                )
                add("tech_capacity_expansion_limit", named, 150, **at, **period)
        if self.chance(0.4):
            add("transmission_volume_expansion_limit", "AC, DC", 2e4, **period)
        if self.chance(0.3):
            add("transmission_expansion_cost_limit", "AC, DC", 150 * self.hours, **period)

    def scenarios(self):
        n = self.network
        n.set_scenarios({"calm": 0.2, "mild": 0.5, "dear": 0.3})
        n.generators.loc[("dear", "well"), "marginal_cost"] = 55
        n.generators.loc[("dear", "wind 0"), "capital_cost"] *= 1.5
        n.generators.loc[("calm", "stove"), "p_max_pu"] = 0.5
        n.loads_t.p_set.loc[:, ("mild", "homes")] *= 0.6
