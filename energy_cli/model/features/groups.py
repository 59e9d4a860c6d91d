"""Limits on weighted sums of subprocesses."""

from energy_cli.model.formulation import Formulation
from energy_cli.scenario.parameters import GROUP, GROUP_LIMITS, SUBPROCESS


def add_groups(f: Formulation) -> None:
    if GROUP not in f.data.dims:
        return
    for summed, sheets in (
        ("Cap_active", ("cap_min", "cap_max")),
        ("Cap_new", ("cap_new_min", "cap_new_max")),
        ("Eouttot", ("min_eout", "max_eout")),
    ):
        least, most = (GROUP_LIMITS[sheet] for sheet in sheets)
        if f.data[least].isnull().all() and f.data[most].isnull().all():
            continue
        if summed == "Eouttot":
            members, unit = f.mean_output, f.energy_unit
        else:
            members, unit = f.model.variables[summed].to_linexpr(), f.scale.power
        factors = f.data["group_factor"].sel({SUBPROCESS: members.indexes[SUBPROCESS]})
        # A rule for many is likelier to be what is wrong than a limit of one of its members.
        f.add_limits(members @ factors, unit, least, most, penalties=(0.8, 0.8))
