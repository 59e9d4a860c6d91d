"""A plan as an xarray Dataset, with what follows from it and from its duals."""
