"""Errors in what is given a reactance."""

from energy_cli.checks.citing import Entry
from energy_cli.checks.remarks import Remarks
from energy_cli.scenario import derived
from energy_cli.scenario.parameters import OUTSIDE


def check_reactances(r: Remarks) -> None:
    if not (lines := r["reactance"] > 0).any():
        return
    for s in r.marked(lines & ~r.two_way):
        message = f"{r.who(s)} has a reactance, but is not two_way."
        remedy = "Power takes its own way through such a line, so mark it as two_way."
        r.error(Entry("reactance", s), message, remedy, [Entry("subprocess", s)])
    taken, given = r["input"], r["output"]
    for s in r.marked(lines & ((taken == OUTSIDE) | (given == OUTSIDE) | (taken == given))):
        message = f"{r.who(s)} has a reactance, but does not join two commodities."
        remedy = f"Give it the two ends of the line, neither of them {OUTSIDE}."
        r.error(Entry("reactance", s), message, remedy, [Entry("input", s), Entry("output", s)])
    for name in ("efficiency", "efficiency_profile"):
        for s in r.marked(lines & derived.has(r.data, name)):
            message = f"{r.who(s)} has a reactance, so it cannot have an {name} other than 1."
            remedy = "Power flow takes lines to have no losses. Add those to the demand instead."
            r.error(r.first(name, s), message, remedy, [Entry("reactance", s)])
