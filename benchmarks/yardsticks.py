"""What `energy run` is compared with: transcription|unit|alone FILE SCENARIO [HIGHS_OPTIONS]"""

import json
import sys
import time

import energy_cli
from energy_cli.lp import highs
from energy_cli.model.build import build
from energy_cli.model.scale import choose_scale
from energy_cli.scenario.scenario import Scenario
from tests.transcription import solved


def transcription(scenario: Scenario, highs_options: str) -> dict[str, object]:
    """One variable per symbol. Nothing is checked or written, which flatters it."""
    model = solved(scenario, **json.loads(highs_options))
    totex = model.objective.value and model.objective.value / scenario.units.factor("money")
    return {"status": model.termination_condition, "totex": totex}


def unit(scenario: Scenario) -> dict[str, object]:
    """U: the time that HiPO, with its default options, takes on the compact LP alone.

    Only its costs are scaled, as in `energy`. Otherwise it stalls, and U would flatter all else.
    """
    data = scenario.coherent
    scale = choose_scale(data)
    lp = build(data, scale).program.lp
    started = time.perf_counter()
    totex = highs.solve(lp, highs.HIPO).objective * scale.money
    return {"status": "optimal", "totex": totex, "seconds": time.perf_counter() - started}


def alone(scenario: Scenario, highs_options: str) -> dict[str, object]:
    """The compact MILP, handed to HiGHS as it is."""
    data = scenario.coherent
    scale = choose_scale(data)
    solver = highs.load(build(data, scale).program.lp, json.loads(highs_options))
    solver.run()
    info = solver.getInfo()
    if info.primal_solution_status != highs.FEASIBLE:
        return {"status": "no plan"}
    totex = info.objective_function_value * scale.money / scenario.units.factor("money")
    return {"status": "feasible", "totex": totex, "gap": info.mip_gap}


if __name__ == "__main__":
    kind, file, name, *rest = sys.argv[1:]
    yardstick = {"transcription": transcription, "unit": unit, "alone": alone}[kind]
    print(json.dumps(yardstick(energy_cli.load(file, name), *rest)))
