"""The two axes of time, which the scenario and the solving methods share."""

YEAR, STEP = "year", "t"
