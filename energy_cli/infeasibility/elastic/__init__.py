"""Conflicts from one solve of the elastic LP, whose limits give way at a penalty."""

from collections import defaultdict

from energy_cli.checks.citing import Citations
from energy_cli.infeasibility import trials
from energy_cli.infeasibility.elastic.certificate import ElasticSolution
from energy_cli.infeasibility.elastic.conflicts import conflict_of, emission_conflict
from energy_cli.infeasibility.mends import loosen, safely_rounded, worded
from energy_cli.infeasibility.messages import ON_CO2, Conflict, changes_a_demand
from energy_cli.lp.methods import solve_program
from energy_cli.lp.options import SolveOptions
from energy_cli.lp.watch import Watch
from energy_cli.model.build import build
from energy_cli.model.primal import read_decisions
from energy_cli.model.scale import Scale, choose_scale
from energy_cli.scenario.derived import LEAST_LEVELS

MOST_SEARCHES = 3
_COEFFICIENTS = (
    *("reserve_need", "stable_load"),
    *("min_load", "level_end", "level_min", "ramp_max", "self_discharge"),
    *("out_frac_min", "in_frac_min", "out_frac_max", "in_frac_max"),
)
_EXACT_DIGITS = 11


def elastic_conflicts(given: Citations, watch: Watch, careful: bool = False) -> list[Conflict]:
    """Their mends, made together, give a feasible model. Raises `NoOptimum` if the solve fails."""
    data = given.scenario.coherent
    model = build(data, Scale(choose_scale(data, careful).power, careful=careful), elastic=True)
    solution = solve_program(model.program, SolveOptions(), watch)
    elastic = ElasticSolution(given, model, solution)
    alike = defaultdict(list)
    for certificate in elastic.certificates():
        alike[frozenset((e.name, e.owner) for e in certificate.needed)].append(certificate)
    groups = list(alike.values())
    conflicts = [conflict_of(given, group) for group in groups]
    for name in ON_CO2:
        if certificates := elastic.certificates(name):
            output = given.timeline.mean(read_decisions(model, solution.values)["Pout"].values)
            emitted = output * given.grid("spec_co2")[..., 0]
            conflicts.append(emission_conflict(given, certificates, emitted, follows=bool(alike)))
            groups.append(certificates)

    # A demand is exact, so it has no safe side to be rounded to.
    mends = {entry: value for conflict in conflicts for entry, value in conflict.mends.items()}
    if any(given.typed(entry) != entry for entry in mends) and (
        trials.size_of(given) > trials.FOR_ONE_TRIAL or not trials.works(given, mends, watch)
    ):
        for conflict, group in zip(conflicts, groups, strict=True):
            demands = {
                e: v for found in group for e, v in found.needed.items() if given.typed(e) != e
            }
            conflict.mends = {**conflict.mends, **safely_rounded(demands, _EXACT_DIGITS)}
    for number, conflict in enumerate(conflicts[: len(alike)]):
        may_search = number < MOST_SEARCHES and trials.size_of(given) <= trials.FOR_A_SEARCH
        _offer_coefficient(given, conflict, conflicts if may_search else None, watch)
    return conflicts


def _offer_coefficient(
    given: Citations, conflict: Conflict, everything: list[Conflict] | None, watch: Watch
) -> None:
    """With the figure that is enough, if `everything` is given to try it with."""
    found = sorted(
        (entry for entry in conflict.entries if entry.name in _COEFFICIENTS),
        key=lambda entry: _COEFFICIENTS.index(entry.name),
    )
    for start in (entry for entry in conflict.entries if entry.name == "level_start"):
        if not given.is_given("level_end")[start.owner]:
            conflict.options.insert(
                0, f"give {given.owner(start)} a level_end below its level_start"
            )
            conflict.blamed = start
    if not found:
        return
    # Untried, it may not be enough, and so is offered only where nothing better is.
    first = found[0]
    is_last_resort = changes_a_demand(given, conflict.mends) or first.name in LEAST_LEVELS
    option = loosen(given, first) if is_last_resort else ""
    if everything:
        years = {first.year, *conflict.later_years, *(entry.year for entry in conflict.mends)}
        entries = dict.fromkeys(given.entry(first.name, first.owner, year) for year in years)
        besides = {
            e: v for other in everything if other is not conflict for e, v in other.mends.items()
        }
        binding = [e for e in entries if given.is_given(e.name)[given.index(e)]]
        option = worded(given, trials.least_change(given, binding, besides, watch))
    # Shares are often physics, as in a CHP plant, and then an outlet is the better advice.
    conflict.options.insert(len(conflict.options) if "frac" in first.name else 0, option)
    if option and is_last_resort:
        conflict.blamed = first
