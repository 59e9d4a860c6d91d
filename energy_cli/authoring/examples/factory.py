"""A factory under a real kind of tariff: do PV and a battery pay?"""

from datetime import datetime

from energy_cli.authoring.draft import CalendarRow, Draft, Layer, Section
from energy_cli.authoring.examples.parts import ORIGIN, demand, store, supply
from energy_cli.authoring.examples.weather import HOURS, START, made_up_year
from energy_cli.scenario.parameters import OUTSIDE
from energy_cli.scenario.scenario import Subprocess
from energy_cli.scenario.units import DEFAULT_UNITS

SEED = 11
PRICE, SHAPE = "opex_cost_energy_profile", "output_profile"

README = [
    Section(
        "What this is",
        [
            "A factory works two shifts, and buys all its power. The price depends on the time of "
            "day, and each month's highest load is charged too. Do PV on the roof and a battery "
            "pay, and how large should they be?",
            ("The tariff", "Its prices are on schedules, and its demand charge on peak_charges."),
            ("The shifts", "They are on schedules too. The presses have a metered profile."),
            ("The calendar", "The settings start and time_zone give each hour its date."),
            ("The business case", "energy appraise factory.xlsx"),
            ("What the battery adds", "energy appraise factory.xlsx --against pv_only"),
        ],
    ),
    ORIGIN,
]


def make_draft() -> Draft:
    year = made_up_year(SEED)
    units = {"power": "kW", "energy": "MWh", "spec_co2": "kg/kWh"}
    units |= {"cost_power": "EUR/kW", "cost_energy": "EUR/kWh", "cost_storage": "EUR/kWh"}
    settings: dict[str, float | str | datetime] = {"accounting": "annuity", "discount_rate": 0.06}
    settings |= {"time_zone": "Europe/Berlin", "start": START}
    draft = Draft(
        "Factory: PV and a battery",
        Layer(years=[2030], settings=settings, calendar=_calendar()),
        units=DEFAULT_UNITS | units,
        commodities={OUTSIDE: "", "electricity": "#3b7dd8"},
        steps=range(1, HOURS + 1),
        readme=README,
    )
    draft.add(
        supply("grid", "electricity", "#8b95a5"),
        "Its prices are on schedules and peak_charges.",
        spec_co2=0.3,
    )
    draft.add(
        Subprocess("feed_in", "feed_in", "electricity", OUTSIDE, color="#3fa06b"),
        "The surplus is sold.",
        opex_cost_energy=-0.04,
    )
    draft.add(
        supply("pv", "electricity", "#f2c230"),
        "The roof has room for 1,500 kW.",
        availability_profile=year.solar.round(3),
        capex_cost_power=750,
        opex_cost_power=12,
        technical_lifetime=25,
        cap_max=1500,
    )
    draft.add(
        store("battery", "electricity", "#7a5cc9"),
        "The cells are priced by the kWh, and the inverter by the kW.",
        efficiency=0.95,
        efficiency_charge=0.95,
        capex_cost_storage=280,
        capex_cost_power=150,
        opex_cost_storage=4,
        technical_lifetime=15,
    )
    draft.add(
        demand("production", "electricity", "#44546a"), "Its shifts are on schedules.", demand=2800
    )
    draft.add(
        demand("presses", "electricity", "#8c2f39"),
        "They run in bursts, and set the peaks.",
        demand=700,
        output_profile=year.machines.round(2),
    )
    draft.scenario("pv_only", "No battery is built.").set("battery", cap_max=0)
    draft.scenario("dear_peaks", "The peak charge is half as high again.").calendar.append(
        CalendarRow("grid", 18, per="month")
    )
    return draft


def _calendar() -> list[CalendarRow]:
    return [
        CalendarRow("grid", 0.14, parameter=PRICE, note="Nights and weekends"),
        CalendarRow("grid", 0.19, "", "Mon-Fri", "7-21", PRICE, note="Working days"),
        CalendarRow("grid", 0.26, "Nov-Feb", "Mon-Fri", "16-20", PRICE, note="Winter evenings"),
        CalendarRow("production", 0.3, parameter=SHAPE, note="Standby, cooling and lights"),
        CalendarRow("production", 1, "", "Mon-Fri", "6-22", SHAPE, note="Two shifts"),
        CalendarRow("production", 0.7, "", "Sat", "6-14", SHAPE, note="One small shift"),
        CalendarRow("grid", 12, per="month", note="On the month's highest hour"),
    ]
