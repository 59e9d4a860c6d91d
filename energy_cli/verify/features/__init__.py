"""The equations, one module for each feature: for all years at once, or `in_year`."""
