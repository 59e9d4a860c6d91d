import io
import re

import pytest
from rich.cells import cell_len
from rich.console import Console

import energy_cli
from energy_cli.cli import progress, tables, terminal
from energy_cli.lp.options import Progress
from tests.builders import make_scenario, unit

LONG = "Coal_CHP:Help_Coal_CHP>Industrial_Heat_LT_in_the_north_and_in_the_south_of_the_country"


@pytest.mark.parametrize("years", [1, 10, 30])
def test_tables_fit_80_columns_and_cut_nothing_off(capsys, monkeypatch, years):
    monkeypatch.setattr(terminal.out, "_width", 200)
    scenario = make_scenario(
        {
            LONG: unit("Dummy", "heat", opex_cost_energy=90, capex_cost_power=1e6, spec_co2=0.3),
            "[red]太陽:sun:\x1b[2J": unit("heat", "Dummy", min_eout=876_000_000),
        },
        years=range(2021, 2021 + years),
        co2_price=100,
        annual_co2_limit=1e9,
    )
    tables.print_plan(energy_cli.solve(scenario))
    text = capsys.readouterr().out
    assert max(map(cell_len, text.splitlines())) <= 80
    energy = text[text.index("Energy put out") :]
    assert energy.count("876,000,000") == 2 * min(years, 10)
    assert ("in 10 of the 30 years" in energy) == (years == 30)
    assert {"2021", str(2020 + years)} <= set(energy.split())
    assert LONG in re.sub(r"\s|876,000,000", "", energy)
    assert "[red]太陽:sun: [2J" in energy


@pytest.mark.parametrize(
    ("value", "text"),
    [(-0.0, "0"), (0.01234, "0.0123"), (99.96, "100"), (-1234.5, "-1,234"), (2e-5, "2e-05")],
)
def test_numbers(value, text):
    assert tables.number(value) == text


def test_a_log_gets_each_stage_and_then_only_sparse_news(capsys, monkeypatch):
    with progress.showing_progress() as show:
        for iteration in range(100):
            show(Progress("Solving", f"iteration {iteration}"))
        monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
        show(Progress("Solving", "round 2", 99, float("inf")))
    lines = capsys.readouterr().err.splitlines()
    assert lines == ["Solving: iteration 0", "Solving: round 2, cost at least 99"]


def test_a_terminal_shows_the_bounds_closing(monkeypatch):
    screen = Console(file=io.StringIO(), force_terminal=True, force_interactive=True, width=80)
    monkeypatch.setattr(progress, "err", screen)
    monkeypatch.setattr(terminal, "err", screen)
    with progress.showing_progress() as show:
        show(Progress("Refining", "round 3", 1_980_000, 2_000_000))
        show(Progress("Checking"))
    assert "round 3, cost 1,980,000 to 2,000,000, gap 1.0e-02" in screen.file.getvalue()


@pytest.mark.parametrize(("lower", "upper", "gap"), [(-100, -99, "1.0e-02"), (-5, 0, "1.0e+00")])
def test_progress_has_a_gap_where_costs_are_not_positive(lower, upper, gap):
    line = terminal.plain(progress.describe(Progress("Solving", "iteration 7", lower, upper)))
    assert line.plain == f"Solving: iteration 7, cost {lower} to {upper}, gap {gap}"
