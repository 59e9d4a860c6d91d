"""An interior point method whose linear algebra runs on all time steps at once.

docs/interior.md has the mathematics.
"""

from energy_cli.lp.interior.solve import solve_interior
from energy_cli.lp.interior.structure import Structure

__all__ = ["Structure", "solve_interior"]
