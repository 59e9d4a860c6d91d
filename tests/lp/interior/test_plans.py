"""What the method makes of energy models."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from energy_cli.lp import highs
from energy_cli.lp.interior import (
    Structure,
    band,
    pace,
    path,
    products,
    solve_interior,
    steps,
    vectors,
)
from energy_cli.lp.interior.border import Breakdown
from energy_cli.lp.interior.newton import Newton
from energy_cli.lp.options import SolveOptions
from energy_cli.lp.watch import Halted, Watch
from tests.builders import unit
from tests.lp.programs import places, program_of, wind_and_gas

STEPS = 60
BATTERY = unit("power", "power", True, opex_cost_power=1e4, c_rate=0.5, efficiency=0.9)


def with_battery(more=None, **limits):
    return program_of(wind_and_gas(STEPS, {"battery": BATTERY} | (more or {}), **limits))


def solutions(program, watch=None, **options):
    found = solve_interior(Structure.of(program), SolveOptions(**options), watch or Watch())
    return (program.lp.solution(*pair) for pair in found)


@pytest.fixture(scope="module")
def program():
    """The limit on CO2 makes for many hours of surplus."""
    return with_battery(
        {
            "nuclear": unit("Dummy", "power", opex_cost_power=5e6),
            "backstop": unit("Dummy", "power", opex_cost_energy=1e6, spec_co2=0.1),
            "air": unit("Dummy", "warmth"),
            "sun": unit("Dummy", "warmth"),
            "vent": unit("warmth", "Dummy"),
            "dump": unit("power", "warmth"),
            "tank": unit("warmth", "warmth", True, c_rate=1),
        },
        annual_co2_limit=5e3,
    )


@pytest.mark.parametrize("gap", [1e-6, 1e-2])
def test_the_first_plan_within_the_gap_is_clean(program, gap):
    solution = next(found for found in solutions(program, gap=gap) if found.gap <= gap)
    assert solution.objective == pytest.approx(highs.solve(program.lp).objective, rel=1e-9)
    flow, intake, level, new = (
        program.columns[name].copy(data=solution.values[program.columns[name].values])
        for name in ("flow", "intake", "level", "Cap_new")
    )
    assert new.loc["nuclear"] == 0
    assert not flow.loc[["nuclear", "backstop", "air", "sun", "vent", "dump", "tank"]].any()
    assert not level.loc["tank"].any()
    assert flow.loc["battery"].any()
    assert not (flow.loc["battery"] * intake.loc["battery"]).any()


def test_prices_match_finite_differences(program):
    lp, (*_, solution) = program.lp, solutions(program)
    rows = [
        *program.rows["balance"].loc["power"].values[0, :12],
        program.rows["annual_co2_limit"].item(),
    ]

    def slope(row, change):
        moved = change * (np.arange(len(lp.row_lower)) == row)
        other = replace(lp, row_lower=lp.row_lower + moved, row_upper=lp.row_upper + moved)
        return (highs.solve(other).objective - solution.objective) / change

    for row in rows:
        assert slope(row, -1e-2) - 1e-3 <= solution.duals[row] <= slope(row, 1e-2) + 1e-3


def test_early_plans_are_feasible_and_progress_shows_the_gap(program):
    heard = []
    found = list(solutions(program, Watch(listener=heard.append)))
    assert len(found) > 1
    assert all(solution.feasible for solution in found)
    assert any(progress.detail.startswith("iteration 5, gap ") for progress in heard)


def test_a_stop_acts_within_an_iteration(program):
    heard = []

    def stop_soon(progress):
        heard.extend([progress] * ("gap" in progress.detail))
        watch.stopped_by = "interrupt" if len(heard) == 4 else None

    watch = Watch(listener=stop_soon)
    with pytest.raises(Halted):
        list(solutions(program, watch))


@pytest.mark.parametrize(("failing", "recovers"), [(range(8, 9), True), (range(3, 999), False)])
def test_it_recovers_from_a_breakdown_or_gives_up(program, monkeypatch, failing, recovers):
    factorise, calls = Newton.factorise, iter(range(999))

    def unreliable(*arguments):
        if next(calls) in failing:
            raise Breakdown
        factorise(*arguments)

    monkeypatch.setattr(Newton, "factorise", unreliable)
    if recovers:
        assert list(solutions(program))[-1].gap < 1e-8
    else:
        with pytest.raises(highs.NoOptimum, match="stalled"):
            list(solutions(program))


def test_an_optimum_of_zero_is_proven(program):
    costless = replace(program, lp=replace(program.lp, cost=0 * program.lp.cost))
    *_, solution = solutions(costless)
    assert solution.feasible
    assert solution.gap < 1e-6


@pytest.mark.parametrize(
    ("more", "limits", "verdict"),
    [
        (
            {
                "heating": unit("heat", "Dummy", min_eout=1e6),
                "pump": unit("power", "heat", spec_co2=0.1),
            },
            {"annual_co2_limit": 9.9e4},
            highs.ProvenInfeasible,
        ),
        ({"export": unit("power", "Dummy", opex_cost_energy=-70)}, {}, highs.ProvenUnbounded),
    ],
)
def test_no_optimum_is_proven_in_few_iterations(more, limits, verdict):
    heard = []
    with pytest.raises(verdict):
        list(solutions(with_battery(more, **limits), Watch(listener=heard.append)))
    assert sum(progress.stage == "Solving" for progress in heard) < 40


def test_bold_steps_save_iterations(monkeypatch):
    program = program_of(places(3, 1500))

    def iterations():
        heard = []
        *_, last = solutions(program, Watch(listener=heard.append))
        assert last.feasible and last.gap < 1e-8
        return sum("gap" in progress.detail for progress in heard)

    bold = iterations()
    monkeypatch.setattr(path, "BOLD_GAP", np.inf)
    assert bold < iterations()


def test_tiny_availabilities_do_not_keep_the_plan_from_being_clean():
    faint = np.where(np.arange(2000) % 500, 0, 1e-9)
    dusk = unit(
        "Dummy", "power", cap_res_min=50, cap_res_max=50, cap_max=50, availability_profile=faint
    )
    program = program_of(wind_and_gas(2000, {"battery": BATTERY, "dusk": dusk}))
    solution = next(found for found in solutions(program) if found.gap <= 1e-6)
    crumbs = (solution.values > 0) & (solution.values < 1e-5)
    assert 0 < crumbs.sum() <= 4


def test_the_time_left_falls_with_the_gap(monkeypatch):
    clock, heard = iter(range(0, 999, 3)), []
    watch = Watch(listener=heard.append)
    monkeypatch.setattr(pace, "time", SimpleNamespace(monotonic=lambda: next(clock) / 2))
    told = pace.Pace(watch)
    for gap in (9, 3, 1, 1e-3, 1e-12):
        told.on_path(gap)
    assert [progress.detail for progress in heard[1:]] == [
        "iteration 2, gap 3e+00",
        "iteration 3, gap 1e+00, about 80 seconds left",
        "iteration 4, gap 1e-03, about 50 seconds left",
        "iteration 5, gap 1e-12, about 20 seconds left",
    ]


def test_each_kernel_is_compiled_for_one_set_of_types(program):
    """Each further one would add to the wait in a user's first run."""
    list(solutions(program))
    kernels = {n: k for m in (band, products, steps, vectors) for n, k in vars(m).items()}
    counts = {n: len(k.signatures) for n, k in kernels.items() if hasattr(k, "signatures")}
    assert max(counts.values()) == 1, counts
