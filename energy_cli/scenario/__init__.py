"""A scenario in memory: parameters, units, and the cell that each value came from."""
