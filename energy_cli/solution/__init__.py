"""A plan as an xarray Dataset: derived, checked and explained with array code alone."""
