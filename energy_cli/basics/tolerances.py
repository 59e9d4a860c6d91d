"""What counts as rounding, and why. A method's own tuning, which costs only speed, is not here."""

DEFAULT_GAP = 1e-6
"""Seven digits of TOTEX, which is what the project promises of CESM's optima."""
DEFAULT_INTEGER_GAP = 1e-4
"""Branch and bound spends most of its time on the last digits, which no input has."""
DEFAULT_MACHINE_GAP = 1e-2
"""Over a year of single machines, a narrower gap can seldom be proven."""
SMALLEST_GAP = 1e-8
"""Below this, a gap is the rounding of the solver."""
GROSS_SHARE = 0.01
"""Where revenues cancel costs, the gap is relative to this share of both together."""
DUAL_NOISE = 1e-6
"""Of the terms that a reduced cost is the sum of, plus one: a wrong sign within this is rounding.
It is ten times a solver's own."""

VIOLATION = 1e-6
"""The worst relative miss of any equation that a plan may have: ten times a solver's own."""
GROSS_VIOLATION = 1e-3
"""A miss beyond this is no solver's noise, so another algorithm on the same LP would not help."""
SMALLEST_FLOW = 2e-3
"""Of the system's size. The check judges smaller flows as if this large, so that noise passes."""
SMALL_DEMAND = 1e-2
"""What serves only smaller demands still is judged by them: a miss of 1e-4 of one fails."""
SMALLEST_COST = 1e-6
"""Of all costs together. The check judges smaller items as if this large."""

LP_NOISE = 1e-10
"""In the LP's units. Interior-point solvers leave such crumbs where the answer is zero."""
PLAN_NOISE = 1e-7
"""Of the system's size, or of TOTEX: what is smaller in a plan is shown and priced as nothing."""
INPUT_NOISE = 1e-12
"""Of a value's usual size: what a spreadsheet's formulas leave where zero or equality is meant."""
SHARE_NOISE = 1e-9
"""Shares that add up to within this of one, as thirds typed to ten digits do, add up to one."""
BOUND_MARGIN = 1e-7
"""Bound propagation takes a need that is this little above a limit for met, as a solver would."""
SAME_RESULT = 1e-6
"""Two figures from different solves that are this close, relatively, are the same."""
SAME_INPUT = 1e-9
"""Two inputs this close are the same: another unit, or another program, changes the last digits."""
FIGURE_NOISE = 1e-9
"""Of the largest figure in a table, or of all costs and revenues: less is not listed."""
BINDING_SLACK = 1e-3
"""An interior point stays short of the limits that bind, but by less than this share."""
FAINT_DUAL = 1e-4
"""Of a penalty in the elastic LP: a smaller dual is noise, and puts no input into a conflict."""
FAINT_SLACK = 3e-6
"""Of the largest slack there: a smaller one is within the gap of that solve, and is no conflict."""
