"""Seeded random scenarios that use every parameter, and the same scenario in other units."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from energy_cli.scenario.parameters import DECLARED, OUTSIDE
from energy_cli.scenario.units import DEFAULT_UNITS, Units
from tests.builders import make_scenario, unit


def _units(**changed):
    labels = {quantity: label for quantity, (label, _) in changed.items()}
    factors = {quantity: factor for quantity, (_, factor) in changed.items()}
    return Units({**DEFAULT_UNITS, **labels}, factors)


SMALL_UNITS = _units(
    power=("kW", 1e-3),
    energy=("kWh", 1e-3),
    cost_energy=("EUR/kWh", 1e3),
    cost_power=("EUR/kW", 1e3),
    cost_storage=("EUR/kWh", 1e3),
    co2=("kg", 1e-3),
    spec_co2=("g/kWh", 1e-3),
    co2_price=("EUR/kg", 1e3),
)
LARGE_UNITS = _units(
    power=("GW", 1e3),
    energy=("TWh", 1e6),
    money=("MEUR", 1e6),
    cost_power=("EUR/kW", 1e3),
    cost_storage=("EUR/kWh", 1e3),
    co2=("Mt", 1e6),
)


def in_units(scenario, units):
    """The same system, with its numbers written in other units."""
    converted = {
        name: scenario.data[name] * (scenario.units.factor(p.quantity) / units.factor(p.quantity))
        for name, p in DECLARED.items()
        if name in scenario.data
    }
    return replace(scenario, data=scenario.data.assign(converted), units=units)


def random_scenario(seed, steps=4, storage=None, wide=False, integers=None, widest=False):
    """Most are feasible. `storage` and `integers` are True, False, or None to leave it to the seed.

    A `wide` one draws on all of format 2, and only such a one can have integers. The `widest`
    draws on format 3 too.
    """
    draw = _Draw(seed, steps)
    carriers = ["power", "heat", "hydrogen"][: draw.rng.integers(1, 4)]
    made = {"fuel supply": unit(OUTSIDE, "fuel", **draw.fuel())}
    for carrier in carriers:
        made[f"{carrier} demand"] = unit(carrier, OUTSIDE, **draw.demand())
        made[f"{carrier} plant"] = unit("fuel", carrier, **draw.plant())
        made[f"{carrier} weather"] = unit(OUTSIDE, carrier, **draw.renewable())
        if draw.chance(0.95):
            cost = draw.yearly(400, 900)
            made[f"{carrier} import"] = unit(OUTSIDE, carrier, opex_cost_energy=cost)
        if draw.chance(0.6):
            made[f"{carrier} dump"] = unit(carrier, OUTSIDE, efficiency=draw.one_of(0, 1))
    for source, target in pairwise(carriers):
        efficiency = draw.one_of(0.7, 1, 3)
        made[f"{source} to {target}"] = unit(source, target, **draw.plant(efficiency))
    if draw.chance(0.5):
        made["chp"] = unit("fuel", "steam", **draw.plant())
        made["chp first"] = unit("steam", carriers[0], out_frac_max=0.9, in_frac_min=0.3)
        made["chp second"] = unit("steam", carriers[-1], in_frac_max=draw.yearly(0.3, 0.6))
    if draw.chance(0.2):
        made["stranded"] = unit("nothing", carriers[0], **draw.plant())
    if draw.chance(0.5) if storage is None else storage:
        for number in range(draw.rng.integers(1, 3)):
            # Never back up the chain of carriers, where a heat pump would make energy in a loop.
            source, target = sorted(draw.rng.integers(len(carriers), size=2))
            target = target if draw.chance(0.4) else source
            made[f"store {number}"] = unit(carriers[source], carriers[target], True, **draw.store())
    _reconcile_limits(made)
    settings = draw.settings()
    if wide or widest:
        settings |= _Widening(draw, made, carriers, integers).apply()
    if widest:
        settings |= _format_3(draw, made, carriers, settings)
    units = draw.one_of(Units(), SMALL_UNITS, LARGE_UNITS)
    labels = _calendar(draw, made, settings) if widest and draw.chance(0.6) else steps
    if widest and draw.chance(0.6):
        _operation(draw, made, settings, integers)
    if widest and draw.chance(0.4):
        _mesh(draw, made, carriers[0])
    return in_units(make_scenario(made, draw.years, labels, **settings), units)


def _mesh(draw, made, carrier):
    """Adds three places, and lines with a reactance that form loops, in place."""
    made["town demand"] = unit("town", OUTSIDE, **draw.demand())
    made["town oil"] = unit(OUTSIDE, "town", opex_cost_energy=400)
    made["coast weather"] = unit(OUTSIDE, "coast", **draw.renewable())
    ends = [(carrier, "town"), ("town", "coast"), (carrier, "coast"), ("coast", "hub")]
    for number, (start, end) in enumerate([*ends, ("town", "hub"), ("town", carrier)]):
        line = {"opex_cost_power": draw.yearly(1e3, 2e4), "cap_max": draw.yearly(10, 60, 0)}
        line |= draw.some(0.9, reactance=draw.rng.uniform(0.1, 2))
        made[f"cable {number}"] = unit(start, end, two_way=True, **line)


def _operation(draw, made, settings, integers):
    """Adds on and off, reserve and limits on power, in place."""
    rng, some, longest = draw.rng, draw.some, 3 * np.max(settings["dt"])
    for name, (*_, is_store, given) in made.items():
        if name.endswith("plant") or " to " in name:
            given |= some(
                0.5,
                stable_load=rng.uniform(0.1, 0.6),
                start_cost=draw.yearly(5, 80, 0),
                idle_input=rng.uniform(0.02, 0.3),
                min_up_time=rng.uniform(0, longest),
                min_down_time=rng.uniform(0, longest),
                reserve_share=draw.one_of(0.3, 1),
            )
            if integers and draw.chance(0.5):
                given.pop("cap_new_min", None)
                given["unit_size"] = rng.uniform(5, 25)
            given |= some(
                0.1, power_min=draw.yearly(0, 4, 0), power_max=draw.yearly(30, 60, np.inf)
            )
        elif is_store:
            given |= some(0.6, reserve_share=draw.one_of(0.5, 1))
        elif name.endswith("import"):
            given |= {"reserve_share": 0.5, "opex_cost_power": 2e4}
        elif name in ("power demand", "power weather") and "power import" in made:
            given |= some(0.7, reserve_need=rng.uniform(0.05, 0.4))
    if draw.chance(0.5):
        limits = {
            "power_max": draw.yearly(40, 90),
            **some(0.6, power_min=draw.yearly(5, 30, np.nan)),
        }
        shared = {"power plant": 1, "power weather": draw.one_of(0.5, 1)}
        settings["groups"] = settings.get("groups", {}) | {"connection": (shared, limits)}


def _calendar(draw, made, settings):
    """Adds peak charges, in place. Returns dates: each period runs over the end of a January."""
    steps = draw.steps
    dt, period = (
        np.broadcast_to(settings["dt"], steps),
        np.array(settings.get("period", [0] * steps)),
    )
    dates = []
    for number, name in enumerate(dict.fromkeys(period)):
        minutes = np.append(0, np.cumsum(60 * dt[period == name]))[:-1].astype("timedelta64[m]")
        dates += [*np.datetime64(f"{2021 + number}-02-01") + minutes - minutes[len(minutes) // 2]]
    for name, (*_, given) in made.items():
        if draw.chance(0.7 if name.endswith(("import", "supply", "buying")) else 0.1):
            given["peak_charges"] = [
                (per, draw.profile(0.3) > 0, draw.yearly(1e3, 2e4, 0))
                for per in draw.one_of(["month"], ["year"], ["month", "month", "year"])
            ]
    return np.array(dates, "datetime64[s]")


def _format_3(draw, made, carriers, settings):
    """Adds extra flows, inflow and limits on levels, in place. Returns the columns of the steps."""
    rng, some, steps = draw.rng, draw.some, draw.steps

    def series(low, high):
        return rng.uniform(low, high, (*draw.one_of((), (len(draw.years),)), steps))

    made["dam"] = unit(draw.one_of(OUTSIDE, carriers[0]), carriers[0], True, **draw.store())
    made["dam"][3].update(inflow_profile=series(0, 60), charge_ratio=0)
    for name, (source, target, is_store, given) in made.items():
        if is_store:
            given |= some(0.3, inflow_profile=series(0, 20), level_min=rng.uniform(0, 0.3))
            given |= some(0.3, level_min_profile=series(0, 0.4), level_max_profile=series(0.6, 1))
            if source != OUTSIDE:
                given |= some(0.5, charge_ratio=draw.one_of(0.3, 2))
            if draw.chance(0.4):
                given |= {"level_start": 0.5, **some(0.5, level_end=draw.one_of(0.45, 0.55))}
                given.setdefault("storage_max", 3e3)
        elif not given.get("two_way") and not name.endswith(("import", "dump", "supply")):
            by_product = draw.one_of(carriers[-1], "ash")
            if source == "fuel":
                given |= some(0.6, extra_output={by_product: draw.yearly(0.1, 0.8, 0)})
            if target != OUTSIDE or name.endswith("demand"):
                given |= some(0.25, extra_input={carriers[0]: rng.uniform(0, 0.1)})
    made["ash heap"] = unit("ash", OUTSIDE, opex_cost_energy=3)

    period = np.sort(rng.integers(max(steps // 2, 1), size=steps) % 3)
    dt = rng.choice([0.5, 1, 3], steps) if draw.chance(0.6) else np.full(steps, settings["dt"])
    w = rng.uniform(0.5, 2, 3)[period] * draw.one_of(1, 1, rng.uniform(0.95, 1, steps))
    return {
        **({"dt": dt} if np.ptp(dt) else {"dt": dt[0]}),
        **some(0.7, w=w * 8760 / (w @ dt)),
        **({"period": [f"period {n}" for n in period]} if np.ptp(period) else {}),
    }


def _reconcile_limits(made):
    """Limits that contradict each other outright are refused as input, so drop them."""
    for *_, given in made.values():
        for least, most in (("out_frac_min", "out_frac_max"), ("min_eout", "max_eout")):
            if np.any(given.get(least, 0) > given.get(most, np.inf)):
                del given[least]
    for side, name in enumerate(("in_frac_max", "out_frac_max")):
        for commodity in {each[side] for each in made.values()}:
            members = [each[3] for each in made.values() if each[side] == commodity]
            if np.min(sum(member.get(name, 1) for member in members)) < 1:
                members[0].pop(name)


class _Draw:
    """Parameters for a system of about 100 MW, in MW, MWh, EUR and t."""

    def __init__(self, seed, steps):
        self.rng, self.steps = np.random.default_rng(seed), steps
        self.years = 2020 + np.cumsum(self.rng.integers(1, 12, size=self.rng.integers(1, 5)))

    def chance(self, probability):
        return self.rng.random() < probability

    def one_of(self, *options):
        return options[self.rng.integers(len(options))]

    def yearly(self, low, high, otherwise=None):
        values = self.rng.uniform(low, high, len(self.years))
        if otherwise is None:
            return values
        return np.where(self.rng.random(len(values)) < 0.7, values, otherwise)

    def profile(self, zeros):
        values = self.rng.uniform(0.1, 1, self.steps)
        values[self.rng.random(self.steps) < zeros] = 0
        values[self.rng.integers(self.steps)] = 1
        return values

    def some(self, probability, **parameters):
        return {name: value for name, value in parameters.items() if self.chance(probability)}

    def settings(self):
        dt = self.one_of(0.5, 1, 1, 3)
        return {
            "accounting": self.one_of("standard", "standard", "literal"),
            "dt": dt,
            "discount_rate": self.one_of(0, 0.03, 0.08),
            **self.some(0.5, co2_price=self.yearly(0, 150)),
            **self.some(0.5, annual_co2_limit=self.yearly(2e4, 1e5, np.inf)),
            **self.some(
                0.2,
                w=self.rng.uniform(0.7, 1.3) * 8760 / (self.steps * dt),
                discount_factor=np.sort(self.yearly(0.3, 1))[::-1],
            ),
        }

    def fuel(self):
        return {
            "opex_cost_energy": self.yearly(10, 40),
            "spec_co2": self.rng.uniform(0.1, 0.4),
            **self.some(0.2, max_eout=self.yearly(1e5, 1e6, 1e12), in_frac_max=0.8),
        }

    def demand(self):
        return {
            "min_eout": self.yearly(2e5, 8e5),
            **self.some(0.9, output_profile=self.profile(0.1) * self.one_of(1, 250)),
            **self.some(0.1, efficiency=0.9, out_frac_min=0.1, capex_cost_power=1e4),
            **self.some(0.03, out_frac_max=0.9),
        }

    def capacity(self, capex):
        residual = self.yearly(0, 30, 0)
        return {
            "technical_lifetime": self.one_of(1, 4.5, 10, 12.25, 20, 30, np.inf),
            **self.some(
                0.8,
                capex_cost_power=self.yearly(capex / 3, capex),
                opex_cost_power=self.yearly(0, capex / 30, 0),
            ),
            **self.one_of(
                {},
                {"cap_res_max": residual},
                {"cap_res_max": residual, "cap_res_min": residual * self.one_of(0.5, 1)},
            ),
            **self.some(
                0.25,
                cap_max=self.yearly(30, 90, self.one_of(np.inf, 1e9)),
                cap_min=self.yearly(0, 25, 0),
                technical_availability=self.rng.uniform(0.5, 1),
            ),
        }

    def plant(self, efficiency=None):
        return {
            "efficiency": efficiency or self.rng.uniform(0.3, 0.95),
            **self.capacity(6e5),
            **self.some(0.4, opex_cost_energy=self.yearly(0, 10)),
            **self.some(
                0.12,
                spec_co2=0.05,
                max_eout=self.yearly(5e4, 3e5, self.one_of(0, np.inf)),
                out_frac_max=self.yearly(0.3, 0.9, self.one_of(0, 1)),
                in_frac_max=self.yearly(0.5, 0.9, 1),
            ),
            **self.some(
                0.04,
                min_eout=self.yearly(0, 2e4),
                out_frac_min=self.yearly(0, 0.1, 0),
                in_frac_min=self.yearly(0, 0.1, 0),
                output_profile=self.profile(0),
            ),
        }

    def renewable(self):
        return {
            "availability_profile": self.profile(0.25),
            **self.capacity(1.2e6),
            **self.some(0.15, max_eout=self.yearly(1e5, 4e5), out_frac_max=0.7, in_frac_max=0.6),
        }

    def store(self):
        return {
            "c_rate": self.one_of(0.02, 0.25, 1, 4),
            **self.capacity(1.5e5),
            **self.some(0.7, efficiency=self.rng.uniform(0.5, 1), efficiency_charge=0.9),
            **self.some(
                0.15,
                availability_profile=self.profile(0.2),
                output_profile=self.profile(0.4),
                opex_cost_energy=self.yearly(0, 5),
                spec_co2=0.01,
                min_eout=self.yearly(0, 1e4),
                max_eout=self.yearly(2e4, 1e5),
                out_frac_max=0.5,
                in_frac_max=0.5,
            ),
        }


class _Widening:
    """Adds the features of format 2 to the subprocesses that are `made`, in place."""

    def __init__(self, draw, made, carriers, integers):
        self.draw, self.made, self.carriers = draw, made, carriers
        self.integers = draw.chance(0.3) if integers is None else integers
        self.annuity = draw.chance(0.5)

    def apply(self):
        """The settings that go with them."""
        draw = self.draw
        for name, (*_, is_store, given) in list(self.made.items()):
            if is_store:
                self.store(given)
            elif name.endswith("demand"):
                self.demand(given)
            elif "technical_lifetime" in given:
                self.plant(given)
        self.made["fuel supply"][3].update(draw.some(0.4, spec_co2=draw.yearly(0.1, 0.4)))
        self.trade()
        if draw.chance(0.6):
            self.island()
        return {
            **({"accounting": "annuity"} if self.annuity else {}),
            **draw.some(0.4, co2_budget=draw.rng.uniform(1e4, 2e5) * len(draw.years)),
            **draw.some(0.7, groups=self.groups()),
        }

    def series(self, low, high):
        shape = self.draw.one_of((), (len(self.draw.years),))
        return self.draw.rng.uniform(low, high, (*shape, self.draw.steps))

    def demand(self, given):
        if self.draw.chance(0.5):
            given["demand"] = given.pop("min_eout")
        given |= self.draw.some(0.3, output_profile=self.series(0.2, 1))

    def plant(self, given):
        draw = self.draw
        if "availability_profile" in given:
            given |= draw.some(0.3, availability_profile=self.series(0, 1))
        else:
            given |= draw.some(0.3, efficiency=given["efficiency"] * draw.yearly(0.8, 1))
            given |= draw.some(0.3, efficiency_profile=self.series(0.7, 1))
        given |= draw.some(0.25, ramp_max=draw.rng.uniform(0, 0.2), cap_new_max=draw.yearly(5, 60))
        given |= draw.some(
            0.15, min_load=draw.rng.uniform(0, 0.3), cap_new_min=draw.yearly(0, 3, 0)
        )
        self.investment(given)

    def investment(self, given):
        draw = self.draw
        if self.annuity:
            given |= draw.some(0.4, interest_rate=draw.one_of(0, 0.02, 0.1))
        if self.integers and draw.chance(0.25) and "cap_new_min" not in given:
            given["unit_size"] = draw.rng.uniform(2, 15)
        if self.integers and draw.chance(0.25):
            given["capex_cost_base"] = draw.yearly(1e5, 2e7, 0)
            given.setdefault("cap_new_max", 300)

    def store(self, given):
        draw = self.draw
        given |= draw.some(
            0.5,
            self_discharge=draw.rng.uniform(0, 0.05),
            opex_cost_storage=draw.yearly(0, 500),
            storage_max=draw.yearly(2e3, 3e3),
            efficiency_profile=self.series(0.8, 1),
        )
        given["capex_cost_storage"] = draw.yearly(1e3, 5e4)
        if draw.chance(0.6):
            del given["c_rate"]
            given |= draw.some(
                0.5, storage_res_max=draw.yearly(0, 9), storage_max=draw.yearly(9, 99)
            )
        self.investment(given)

    def trade(self):
        draw, carrier = self.draw, self.carriers[0]
        price = self.series(-20, 120)
        if draw.chance(0.7):
            self.made["buying"] = unit(
                OUTSIDE, carrier, opex_cost_energy=15, opex_cost_energy_profile=price, cap_max=40
            )
            self.made["selling"] = unit(
                carrier,
                OUTSIDE,
                opex_cost_energy=draw.one_of(0, -10, -3000),
                opex_cost_energy_profile=-price,
                cap_max=draw.yearly(20, 50),
            )
        if draw.chance(0.4):
            self.made["capture"] = unit(
                carrier, OUTSIDE, spec_co2=-1.5, cap_max=10, opex_cost_power=1e5
            )

    def island(self):
        draw = self.draw
        self.made["island demand"] = unit("island", OUTSIDE, **draw.demand())
        self.made["island weather"] = unit(OUTSIDE, "island", **draw.renewable())
        self.made["island oil"] = unit(OUTSIDE, "island", opex_cost_energy=300)
        line = {"efficiency": draw.one_of(0.9, 1), **draw.capacity(2e5), "two_way": True}
        line |= draw.some(
            0.3, opex_cost_energy=2, max_eout=1e5, availability_profile=draw.profile(0.2)
        )
        self.investment(line)
        self.made["line"] = unit(self.carriers[0], "island", **line)

    def groups(self):
        draw, first = self.draw, self.carriers[0]
        weather = {f"{carrier} weather": draw.rng.uniform(0.5, 2) for carrier in self.carriers}
        firm = {f"{first} plant": 0.9, f"{first} weather": 0.1}
        share = {f"{first} weather": 1, f"{first} demand": -0.2}
        some, yearly = draw.some, draw.yearly
        return {
            "land": (
                weather,
                {"cap_max": yearly(150, 300), **some(0.5, cap_new_max=yearly(40, 90))},
            ),
            "firm": (
                firm,
                {"cap_min": yearly(5, 25), **some(0.4, cap_new_min=yearly(0, 2, np.nan))},
            ),
            "green": (share, {"min_eout": yearly(0, 0, np.nan), **some(0.5, max_eout=2e5)}),
        }
