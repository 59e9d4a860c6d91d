"""Any LP or MILP whose rows and columns belong to years and steps. It knows nothing of energy."""
