"""The business case, against figures worked out by hand."""

import html
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

import energy_cli
from energy_cli.studies.appraisal.cash_flow import internal_rate, payback
from energy_cli.studies.appraisal.wording import key_figures
from tests.builders import make_scenario, unit
from tests.random_models import LARGE_UNITS, SMALL_UNITS, in_units

FACTORY = Path(__file__).parents[2] / "scenarios" / "factory.xlsx"
HALF = 4380
"""The hours of day, and of night."""


def roof(grid=None, pv=None, name="pv", **rest):
    """1 MW at 100 by day and night. Up to 1.5 MW of PV run by day, and the surplus earns 20."""
    panels = {"capex_cost_power": 6e5, "opex_cost_power": 1e4, "technical_lifetime": 20}
    panels |= {"availability_profile": [0, 1], "cap_max": 1.5}
    made = {
        "grid": unit("Dummy", "power", **{"opex_cost_energy": 100, "spec_co2": 0.5} | (grid or {})),
        "sale": unit("power", "Dummy", opex_cost_energy=-20),
        name: unit("Dummy", "power", **panels | (pv or {})),
        "works": unit("power", "Dummy", demand=8760, output_profile=1),
    }
    settings = {"accounting": "annuity", "discount_rate": 0.05, "dt": 12}
    return make_scenario(made, steps=2, **settings | rest)


def annuities(rate, years):
    return (1 - (1 + rate) ** -years) / rate


def present(cash, rate):
    return sum(amount / (1 + rate) ** time for time, amount in enumerate(cash))


def test_one_year_by_hand():
    case = energy_cli.appraise(roof())
    saving = HALF * 100 + 0.5 * HALF * 20 - 15_000
    assert case.cash_flow == approx([-900_000, *[saving] * 20])
    assert (case.investment, case.saving) == approx((900_000, saving))
    assert case.npv == approx(saving * annuities(0.05, 20) - 900_000)
    assert saving * annuities(case.irr, 20) == approx(900_000)
    assert case.payback == approx(900_000 / saving)
    short = 900_000 - saving * annuities(0.05, 2)
    assert case.discounted_payback == approx(2 + short / (saving / 1.05**3))
    answer = case.to_json()
    assert answer["co2_saved"] == approx(0.5 * HALF)
    assert answer["self_consumption"] == {"power": approx(1 / 1.5)}
    assert answer["self_sufficiency"] == {"power": approx(0.5)}
    firm = {(each["changed"], each["value"]): each["npv"] for each in answer["sensitivity"]}
    assert firm["investment", 1.2] == approx(case.npv - 180_000)
    assert firm["saving", 0.8] == approx(case.npv - 0.2 * saving * annuities(0.05, 20))
    assert firm["discount_rate", 0.1] == approx(saving * annuities(0.1, 20) - 900_000)


def decades(**rest):
    """1 MW is built in 2030. It lasts 7 years, so 2040 builds anew, 1.5 MW at a lower price."""
    pv = {"cap_max": [1, 1, 1.5], "capex_cost_power": [6e5, 6e5, 4e5], "technical_lifetime": 7}
    grid = {"opex_cost_energy": [100, 120, 150]}
    return roof(grid, pv, years=(2030, 2033, 2040), **rest)


def test_several_years_by_hand():
    first, second = HALF * 100 - 10_000, HALF * 120 - 10_000
    third = HALF * 150 + 0.5 * HALF * 20 - 15_000
    cash = np.array([0, *[first] * 3, *[second] * 7, *[third] * 10], float)
    # The plan counts on the first plant until 2040, and on the second until the horizon.
    cash[[0, 7, 10, 17]] -= 600_000
    cash[20] += 600_000 * annuities(0.05, 4) / annuities(0.05, 7)
    case = energy_cli.appraise(decades())
    assert case.cash_flow == approx(cash)
    assert case.npv == approx(present(cash, 0.05))
    assert present(cash, case.irr) == approx(0, abs=1e-3)
    assert case.payback == approx(600_000 / first)
    cut_short = energy_cli.appraise(decades(), horizon=2).cash_flow
    left = 600_000 * annuities(0.05, 5) / annuities(0.05, 7)
    assert cut_short == approx([-600_000, first, first + left])


def random_site(seed):
    rng, steps = np.random.default_rng(seed), 6

    def lifetime():
        return rng.choice([3, 7.5, 12, 20, 35, np.inf])

    charges = [("month", True, rng.uniform(0, 2e4)), ("year", np.arange(steps) > 1, 5e4)]
    grid = {"opex_cost_energy_profile": rng.uniform(50, 300, steps), "spec_co2": 0.4}
    pv = {"availability_profile": rng.uniform(0, 1, steps), "cap_max": 8, "cap_res_max": 1}
    pv |= {"capex_cost_power": rng.uniform(3e5, 9e5), "opex_cost_power": 1e4}
    pv |= {"capex_cost_base": rng.choice([0, 1e5])}
    store = {"capex_cost_storage": rng.uniform(1e4, 1e5), "capex_cost_power": 5e4}
    store |= {"opex_cost_storage": 500, "efficiency": 0.9}
    made = {
        "grid": unit("Dummy", "power", peak_charges=charges, **grid),
        "sale": unit("power", "Dummy", opex_cost_energy=-rng.uniform(0, 40)),
        "pv": unit("Dummy", "power", technical_lifetime=lifetime(), **pv),
        "battery": unit("power", "power", True, technical_lifetime=lifetime(), **store),
        "works": unit("power", "Dummy", demand=3e4, output_profile=rng.uniform(0.2, 1, steps)),
    }
    times = pd.date_range("2030-01-31 12:00", periods=steps, freq="4h").values
    settings = {"discount_rate": rng.uniform(0.01, 0.1), "co2_price": rng.uniform(0, 90), "dt": 4}
    scenario = make_scenario(made, steps=times, accounting="annuity", **settings)
    return in_units(scenario, (SMALL_UNITS, LARGE_UNITS)[seed % 2]), int(rng.integers(1, 40))


@pytest.mark.parametrize("seed", range(8))
def test_the_npv_is_the_saving_in_totex_over_the_horizon(seed):
    scenario, horizon = random_site(seed)
    case = energy_cli.appraise(scenario, horizon=horizon)
    saved = (case.against["TOTEX"] - case.plan["TOTEX"]).item()
    assert case.investment > 0
    assert not case.against["invested"].any()
    assert case.npv == approx(saved * annuities(scenario.data["discount_rate"].item(), horizon))


@pytest.mark.parametrize(
    ("cash", "rate", "years"),
    [
        ([-100, 110], 0.1, 100 / 110),
        ([-100, 50], -0.5, None),
        ([-100, 230, -132], None, None),
        ([-100, 150, -100, 100], approx(0.3172, abs=1e-4), 2.5),
        ([0, 10, 10], None, 0),
        ([0, 0], None, None),
    ],
)
def test_irr_and_payback_are_given_only_where_they_are_certain(cash, rate, years):
    assert internal_rate(np.array(cash, float)) == approx(rate)
    assert payback(np.array(cash, float)) == approx(years)


def test_against_another_scenario_only_the_difference_counts():
    case = energy_cli.appraise(roof(), against=replace(roof(pv={"cap_max": 1}), name="small"))
    assert (case.investment, case.saving) == approx((300_000, 0.5 * HALF * 20 - 5000))
    assert case.to_json()["against"] == "small"


def test_a_plan_that_invests_less_is_not_said_to_earn_interest():
    case = energy_cli.appraise(roof(pv={"cap_max": 1}), against=replace(roof(), name="large"))
    assert (case.investment, case.npv < 0 < case.irr) == (approx(-300_000), True)
    assert [f.value for f in key_figures(case) if "IRR" in f.label] == ["None"]
    assert "the lower, the better" in case.problems[0].message


def test_a_forced_plant_is_not_part_of_today_and_may_lose_money():
    case = energy_cli.appraise(roof(pv={"capex_cost_power": 1e7, "cap_min": 1}))
    assert case.npv == approx((HALF * 100 - 10_000) * annuities(0.05, 20) - 1e7)
    assert (case.payback, case.irr < 0) == (None, True)


def test_where_nothing_pays_there_is_no_rate_of_return(tmp_path):
    case = energy_cli.appraise(roof(pv={"capex_cost_power": 1e7}), tmp_path)
    assert (case.npv, case.irr, case.payback, case.investment) == (0, None, None, 0)
    assert "nothing more is worth building" in case.files["report"].read_text("utf-8")


def test_a_today_that_cannot_meet_the_demand_asks_for_another_case():
    with pytest.raises(energy_cli.Infeasible) as refused:
        energy_cli.appraise(roof({"capex_cost_power": 1e5, "technical_lifetime": 40}))
    (problem,) = refused.value.problems
    assert problem.message.startswith("Today")
    assert "--against" in problem.remedy


def test_cases_that_cannot_be_compared_are_refused_or_warned_of():
    with pytest.raises(energy_cli.InvalidInput, match="same years"):
        energy_cli.appraise(roof(), against=replace(decades(), name="long"))
    with pytest.raises(energy_cli.UsageError, match="horizon"):
        energy_cli.appraise(roof(), horizon=0)
    less = replace(roof(), name="less")
    less.data["demand"].loc["works"] = 4000
    problems = energy_cli.appraise(roof(), against=less).problems
    assert any("same demand" in problem.message for problem in problems)


def rows_of(path):
    sheet = openpyxl.load_workbook(path, data_only=True)["cash_flow"]
    return {row[0]: row[1:] for row in sheet.values if row[0]}


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_the_formulas_give_the_stored_values_and_follow_a_change(tmp_path):
    other = replace(decades(), name="small")
    other.data["cap_max"].loc["pv"], other.data["technical_lifetime"].loc["pv"] = 0.4, 8.5
    case = energy_cli.appraise(decades(), tmp_path / "case.xlsx", against=other)
    book = openpyxl.load_workbook(case.files["workbook"])  # Saving drops the stored values.
    book.save(tmp_path / "same.xlsx")
    sheet = book["cash_flow"]
    sheet["B5"] = 0.08
    next(row for row in sheet if str(row[0].value).startswith("Grants"))[1].value = 50_000
    book.save(tmp_path / "changed.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out"]
    subprocess.run([*command, "same.xlsx", "changed.xlsx"], cwd=tmp_path, check=True, timeout=120)

    stored, same = rows_of(tmp_path / "case.xlsx"), rows_of(tmp_path / "out" / "same.xlsx")
    assert stored["Net cash"] == approx(case.cash_flow)
    figures = [stored[name][0] for name in ("NPV", "IRR", "Payback (years)")]
    assert figures == approx([case.npv, case.irr, case.payback])
    for label, row in stored.items():
        expected = [approx(v, abs=1e-6) if isinstance(v, float) else v for v in row]
        assert list(same[label]) == expected, label
    changed, flow = rows_of(tmp_path / "out" / "changed.xlsx"), case.flow.at_rate(0.08)
    cash = flow.cash + 50_000 * (np.arange(21) == 0)
    figures = [changed[name][0] for name in ("NPV", "IRR", "Payback (years)")]
    assert figures == approx([flow.npv + 50_000, internal_rate(cash), payback(cash)])
    with pytest.raises(energy_cli.InvalidInput, match="has been saved"):
        energy_cli.appraise(decades(), tmp_path / "out" / "changed.xlsx")


def test_names_stay_text(tmp_path):
    name = "=1+1<script>"
    files = energy_cli.appraise(replace(roof(name=name), title=name), tmp_path).files
    cells = [c for s in openpyxl.load_workbook(files["workbook"]) for row in s for c in row]
    assert {cell.data_type for cell in cells if name in str(cell.value)} == {"s"}
    assert name not in files["report"].read_text("utf-8")


def test_the_factory_s_page_speaks_a_client_s_language(tmp_path):
    case = energy_cli.appraise(energy_cli.load(FACTORY), tmp_path)
    assert (case.plan.attrs["method"], case.problems) == ("interior", [])
    page = case.files["report"].read_text("utf-8")
    text = html.unescape(re.sub(r"<(script|style).*?</\1>|<.*?>", " ", page, flags=re.S))
    assert not re.findall(r"(?i)\b(?:dual|bound|variable|subprocess|totex|solver|dummy)\w*", text)
    for words in ("What to build", "Peak charges", "Self-sufficiency", "20\xa0% more", "Mon-Fri"):
        assert words in text
