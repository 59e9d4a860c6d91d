"""What is known before the solve: which method is faster, and whether the model fits."""

import tracemalloc

import numpy as np
import pytest

import energy_cli
from energy_cli.basics import machine
from energy_cli.lp import methods
from energy_cli.lp.interior import Structure, analysis, solve
from energy_cli.lp.interior.cores import Cores
from energy_cli.lp.interior.newton import Newton
from energy_cli.lp.interior.presolve import Presolved
from energy_cli.lp.options import SolveOptions
from energy_cli.lp.watch import Watch
from tests.lp.programs import places, program_of


@pytest.mark.parametrize(("count", "steps", "method"), [(8, 40, "interior"), (100, 3, "direct")])
def test_a_wide_model_of_few_steps_gets_the_faster_method(monkeypatch, count, steps, method):
    monkeypatch.setattr(methods, "STRUCTURED_FROM", 1_000)
    solution = methods.solve_program(program_of(places(count, steps)), SolveOptions(), Watch())
    assert (solution.method, solution.notes) == (method, ())


def test_without_numba_another_method_solves_and_says_why(monkeypatch):
    monkeypatch.setattr(solve, "find_spec", lambda _name: None)
    options = SolveOptions(method="interior")
    solution = methods.solve_program(program_of(places(2, 4)), options, Watch())
    assert solution.method == "direct"
    assert "needs the package numba" in solution.notes[0]


def test_the_estimate_of_memory_covers_a_wide_ring_and_border():
    form = Presolved(Structure.of(program_of(places(60, 64))), lambda: None).form
    known, weights = analysis.Analysis(form, Cores()), np.ones(len(form.cost))
    Newton(known, Cores()).factorise(weights.copy(), 1e-3)  # This loads the kernels.
    tracemalloc.start()
    Newton(known, Cores()).factorise(weights, 1e-3)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    by_columns = analysis.BASE_BYTES + analysis.BYTES_PER_COLUMN * len(weights)
    assert peak / 2 < known.bytes - by_columns < 2 * peak


def test_a_model_whose_ring_and_border_do_not_fit_is_refused(monkeypatch):
    monkeypatch.setattr(machine, "memory", lambda: analysis.BASE_BYTES + 5e6)
    assert energy_cli.solve(places(4, 240), method="interior").method == "interior"
    with pytest.raises(energy_cli.InvalidInput, match=r"need about 0\.\d+ GB of memory"):
        energy_cli.solve(places(60, 16), method="interior")
