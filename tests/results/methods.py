"""Ways to solve that give different duals: at a vertex, and inside the optimal face."""

import energy_cli

METHODS = ("direct", "interior")


def solve_by(method, scenario):
    """The method "no crossover" is HiGHS's interior point method, which also takes integers."""
    if method != "no crossover":
        results = energy_cli.solve(scenario, method=method)
        assert results.attrs["method"] == method
        return results
    options = {"solver": "ipx", "run_crossover": "off", "presolve": "off"}
    options["ipm_optimality_tolerance"] = 1e-11
    return energy_cli.solve(scenario, method="direct", solver_options=options)
