"""Warnings: a plan that follows the equations, but gains by doing what no real system could."""

from energy_cli.basics.problems import Problem
from energy_cli.results.economics.market import Market
from energy_cli.results.economics.on_paper import accounting, both_ways, closures, shares
from energy_cli.results.economics.on_paper.loops import find_loops
from energy_cli.results.economics.on_paper.stakes import Stakes
from energy_cli.results.economics.outcome import Array
from energy_cli.scenario.scenario import Scenario


def warnings_on_paper(scenario: Scenario, market: Market, price: Array) -> list[Problem]:
    """`price` is undiscounted, by commodity, year and step."""
    r = Stakes(scenario, market, price)
    loops = find_loops(market.o)
    explained = shares.warn_of_swollen_totals(r, loops)
    both_ways.warn_of_loops(r, [loop for loop in loops if loop not in explained])
    shares.warn_of_dumped_quotas(r)
    closures.warn_of_escapes(r)
    closures.warn_of_returns(r)
    accounting.warn_of_the_last_year(r)
    return r.problems
