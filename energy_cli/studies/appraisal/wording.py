"""A business case in a client's words, for the page, the workbook and the terminal."""

from collections.abc import Iterator
from typing import NamedTuple

from energy_cli.basics.wording import amount, counted, listed, number, percent, size
from energy_cli.results.capacity import real_capacity
from energy_cli.scenario.parameters import SUBPROCESS, YEAR
from energy_cli.studies.appraisal.case import Appraisal, WhatIf
from energy_cli.studies.appraisal.cash_flow import Investment
from energy_cli.studies.appraisal.today import TODAY


class Figure(NamedTuple):
    label: str
    value: str
    unit: str
    detail: str


def title_of(case: Appraisal) -> str:
    scenario = case.scenario
    return scenario.title or (scenario.path.stem if scenario.path else "") or "Business case"


def is_against_today(case: Appraisal) -> bool:
    return bool(case.against.attrs.get("is_today"))


def other_name(case: Appraisal) -> str:
    return TODAY if is_against_today(case) else f"the case {case.against.attrs['scenario']}"


def investment_label(case: Appraisal, each: Investment) -> str:
    avoided = f", which {other_name(case)} would need" * each.is_avoided
    return f"{each.name}, built in {each.year}{avoided}"


def size_of(case: Appraisal, each: Investment) -> str:
    """Such as "120 kW, 300 kWh"."""
    results, units = case.against if each.is_avoided else case.plan, case.scenario.units
    real = real_capacity(results)
    at = results.indexes[SUBPROCESS].get_loc(each.name), results.indexes[YEAR].get_loc(each.year)
    sizes = (real["Cap_new"][at], "power"), (real["E_storage_new"][at], "energy")
    return ", ".join(size(value, units.label(quantity)) for value, quantity in sizes if value > 0)


def money(case: Appraisal, value: float) -> str:
    return amount(rounded(value), case.scenario.units.label("money"))


def rounded(value: float) -> float:
    """No estimate is good for more than three or four digits."""
    return float(f"{value:.4g}")


def years(count: float | None) -> str:
    return "never" if count is None else f"{count:.1f}\N{NO-BREAK SPACE}years"


def key_figures(case: Appraisal) -> Iterator[Figure]:
    unit, flow = case.scenario.units.label("money"), case.flow
    later = -float(flow.capital[1:-1].sum())
    again = f"{money(case, later)} more in later years" if rounded(later) > 0 else "At the start"
    extra = "Investment" if is_against_today(case) else "Extra investment"
    yield Figure(extra, number(rounded(case.investment), 4), unit, again)
    yield Figure("Saving in the first year", number(rounded(case.saving), 4), unit, "After upkeep")
    if case.payback is None:
        yield Figure("Payback", "None", "", f"Not within {counted(flow.horizon, 'year')}")
    else:
        detail = f"With interest: {years(case.discounted_payback)}"
        yield Figure("Payback", f"{case.payback:.1f}", "years", detail)
    over = f"Over {counted(flow.horizon, 'year')}, at {percent(flow.rate)}"
    yield Figure("Net present value (NPV)", number(rounded(case.npv), 4), unit, over)
    label = "Internal rate of return (IRR)"
    if case.begins_with_a_gain:
        yield Figure(label, "None", "", "The plan costs less from the start")
    elif case.irr is None:
        yield Figure(label, "None", "", "No single rate fits this cash")
    else:
        yield Figure(label, number(100 * case.irr), "%", "The interest that it earns")
    if (saved := case.co2_saved).any():
        co2 = case.scenario.units.label("co2")
        whole = f"{amount(rounded(saved.sum()), co2)} over {counted(flow.horizon, 'year')}"
        yield Figure("CO₂ saved in the first year", number(rounded(saved[0])), co2, whole)


def verdict(case: Appraisal) -> str:
    flow, other = case.flow, other_name(case)
    if case.is_the_same:
        return f"The plan costs the same as {other}: nothing more is worth building."
    worth = f"{money(case, abs(case.npv))} {'better' if case.npv >= 0 else 'worse'} than {other}"
    over = f"Over {counted(flow.horizon, 'year')} at {percent(flow.rate)} interest"
    is_open = case.npv_range and case.npv_range[0] < 0 < case.npv_range[1]
    return f"{over}, the plan is {worth}." + " That is too little to be sure of." * bool(is_open)


def doubt(case: Appraisal) -> str | None:
    if case.npv_range is None:
        return None
    low, high = case.npv_range
    where = f"anywhere from {money(case, low)} to {money(case, high)}"
    where = where if high - low < float("inf") else "of any size"
    return f"The least cost was not found exactly, so the best NPV may differ: it could be {where}."


def what_to_build(case: Appraisal) -> str:
    """At the start."""
    first = [each for each in case.flow.investments if not each.time and not each.is_avoided]
    first.sort(key=lambda each: -each.amount)
    return listed((f"{each.name} ({size_of(case, each)})" for each in first), 5)


def change_of(what_if: WhatIf) -> str:
    if what_if.changed == "discount_rate":
        return f"The interest is {percent(what_if.value)}"
    subject = "The same plant costs" if what_if.changed == "investment" else "The savings are"
    return f"{subject} {percent(abs(what_if.value - 1))} {'more' if what_if.value > 1 else 'less'}"
