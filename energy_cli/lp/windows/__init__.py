"""A MILP with whole numbers in every time step, solved a few steps at a time.

docs/methods.md describes it.
"""

from energy_cli.lp.windows.search import WindowSearch
from energy_cli.lp.windows.spans import Timetable

__all__ = ["Timetable", "WindowSearch"]
