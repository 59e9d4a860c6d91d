"""The parts of the method, against dense algebra and HiGHS, on LPs that have no meaning."""

from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from scipy import sparse

from energy_cli.basics.axes import STEP, YEAR, steps_before
from energy_cli.lp import highs
from energy_cli.lp.interior import Structure, analysis, cores, newton, part, solve_interior
from energy_cli.lp.interior.certificates import proves_infeasible, proves_unbounded
from energy_cli.lp.interior.cuts import spans_of
from energy_cli.lp.interior.presolve import Presolved
from energy_cli.lp.interior.standard import standardise
from energy_cli.lp.options import SolveOptions
from energy_cli.lp.program import LP, NotApplicable, Program
from energy_cli.lp.watch import Watch
from tests.lp.programs import INF, small


def positions(random, kinds, years, steps):
    present = random.random((kinds, years, steps)) < random.choice([0.6, 1, 1], (kinds, years, 1))
    at = np.where(present, np.cumsum(present).reshape(present.shape) - 1, -1)
    return xr.DataArray(at, dims=("member", YEAR, STEP)), int(present.sum())


def random_program(seed, steps, starts=(0,), linked=0.2, reach=1):
    """With holes, links, a border and every kind of bound, built round a known optimum."""
    random = np.random.default_rng(seed)
    years, annual = random.integers(1, 4), random.integers(0, 4, 2)
    (rows, m), (columns, n) = (positions(random, kinds, years, steps) for kinds in (5, 8))
    matrix = np.zeros((m + annual[0] + 1, n + annual[1] + 1))  # The last take the holes.

    def values():
        return random.choice([-1, 1]) * random.uniform(0.5, 2, (years, random.choice([1, steps])))

    for row in rows.values:
        for column in random.choice(columns.values, random.integers(1, 4), replace=False):
            for _ in range(reach):
                column = (
                    column[:, steps_before(starts, steps)] if random.random() < linked else column
                )
            matrix[row, column] = values()
        if annual[1]:
            matrix[row, n + random.integers(annual[1])] = values()
    for row in range(m, m + annual[0]):
        matrix[row, random.choice(columns.values)] = values()
        matrix[row, n:] = random.integers(-1, 2, annual[1] + 1)
    matrix = matrix[:-1, :-1]

    def limits(at):
        """Bounds round `at`, and prices that are zero unless a bound is reached."""
        below, above = random.choice([0, 1, INF], (2, len(at)))
        price = random.uniform(0, 1, (2, len(at))) * [below == 0, above == 0]
        return at - below, at + above, price[0] - price[1]

    x = random.uniform(0, 3, matrix.shape[1])
    (lower, upper, reduced), (row_lower, row_upper, duals) = limits(x), limits(matrix @ x)
    cost = reduced + duals @ matrix
    lp = LP(sparse.csr_array(matrix), cost, lower, upper, row_lower, row_upper)
    return Program(lp, {"columns": columns}, {"rows": rows}, ring_starts=starts), cost @ x


def last_solution(program, **options):
    *_, last = solve_interior(Structure.of(program), SolveOptions(**options), Watch())
    return program.lp.solution(*last)


def in_parts(monkeypatch, count):
    """However small the model, and with blocks of two steps."""
    monkeypatch.setattr(analysis, "spans_of", lambda *given: spans_of(*given[:3], count))
    monkeypatch.setattr(part, "CACHED", 0)
    monkeypatch.setattr(part, "LANES", 2)


@pytest.mark.parametrize(
    ("steps", "starts", "parts", "reach"),
    [
        *((steps, (0,), 1, 1) for steps in (1, 2, 3, 7)),
        (13, (0,), 4, 1),
        (7, (0, 1, 3), 1, 1),
        (13, (0, 2, 5, 6, 11), 3, 1),
        (19, (0,), 3, 3),
        (24, (0, 2, 7, 21), 4, 3),
    ],
)
@pytest.mark.parametrize("seed", range(4))
def test_the_factorisation_solves_the_normal_equations(
    monkeypatch, seed, steps, starts, parts, reach
):
    in_parts(monkeypatch, parts)
    program, _ = random_program(seed, steps, starts, 0.2 + 0.4 * (seed % 2), reach)
    form, _ = standardise(Structure.of(program))
    random, matrix = np.random.default_rng(seed), form.matrix.toarray()
    weights, shift = 10 ** random.uniform(-2, 2, (2, matrix.shape[1]))
    residual = random.normal(size=len(matrix))
    system, dx = newton.Newton(analysis.Analysis(form, cores.Cores()), cores.Cores()), 0 * shift
    system.factorise(weights.copy(), 0.1)
    dy = system.solve(residual, dx, (2 * shift, shift))
    regularisation = np.where(form.rows.annual, 0.1 / steps, 0.1)
    assert dx == pytest.approx(weights * (dy @ matrix + shift), abs=1e-7)
    assert matrix @ dx + regularisation * dy == pytest.approx(residual, abs=1e-7)


@pytest.mark.parametrize("seed", range(20))
def test_presolve_keeps_the_optimum_and_restores_its_proof(seed):
    program, optimum = random_program(seed, steps=5)
    presolved = Presolved(Structure.of(program), lambda: None)
    form, none = presolved.form, np.zeros(len(presolved.form.cost))
    reduced = highs.solve(LP(form.matrix, form.cost, none, none + INF, form.rhs, form.rhs))
    solution = program.lp.solution(presolved.values(reduced.values), presolved.duals(reduced.duals))
    assert solution.feasible
    found = solution.objective, solution.bound, reduced.objective + form.offset
    assert found == pytest.approx([optimum] * 3)


@pytest.mark.parametrize("seed", range(10))
def test_any_lp_of_the_structure_is_solved(seed):
    program, optimum = random_program(seed, steps=5)
    solution = last_solution(program)
    assert solution.feasible
    assert (solution.objective, solution.bound) == pytest.approx((optimum, optimum))


def test_threads_change_no_digit(monkeypatch):
    monkeypatch.setattr(cores, "PIECE", 100)
    in_parts(monkeypatch, 4)
    program, optimum = random_program(4, steps=20, starts=(0, 2, 5))
    alone, shared = (last_solution(program, threads=count) for count in (1, 3))
    assert alone.objective == pytest.approx(optimum)
    assert np.array_equal(alone.values, shared.values)


def one_row_reaching(year, step):
    at = xr.DataArray(np.arange(10).reshape(1, 2, 5), dims=("member", YEAR, STEP))
    matrix = np.eye(10)
    matrix[2, at[0, year, step]] = 1
    return replace(
        small([1] * 10, [(1, row, 1) for row in matrix]), columns={"x": at}, rows={"r": at}
    )


@pytest.mark.parametrize(("step", "reach"), [(1, 1), (0, 2), (3, 4)])
def test_a_row_may_reach_back_round_the_ring(step, reach):
    assert Structure.of(one_row_reaching(0, step)).reach == reach


def test_another_structure_is_refused_with_the_reason():
    with pytest.raises(NotApplicable, match="different years"):
        Structure.of(one_row_reaching(1, 2))


def test_only_true_certificates_are_accepted():
    def apart(least):
        return small([1, 1], [(least, [1, 1], INF), (-INF, [1, 1], 2)]).lp

    assert proves_infeasible(apart(3), np.array([1.0, -1]), reach=1e6)
    assert not proves_infeasible(apart(2), np.array([1.0, -1]), reach=1e6)
    assert not proves_infeasible(apart(2), np.array([1, -0.9]), reach=1e6)
    assert not proves_infeasible(apart(3), np.array([1, -1 + 9e-7]), reach=1e6)

    trade = small([1, -2], [(0, [1, -1], 0)]).lp
    assert proves_unbounded(trade, np.array([1.0, 1]))
    assert not proves_unbounded(trade, np.array([1, 1.001]))
    assert not proves_unbounded(replace(trade, upper=np.array([INF, 1e9])), np.array([1.0, 1]))
    assert not proves_unbounded(replace(trade, cost=np.array([2.0, -2])), np.array([1.0, 1]))
