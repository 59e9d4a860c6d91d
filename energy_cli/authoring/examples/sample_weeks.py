"""A week of each season, in steps of three hours."""

from datetime import datetime, timedelta

import numpy as np

from energy_cli.authoring.draft import Series
from energy_cli.authoring.examples.weather import START

SEED = 14
"""Of a year whose sample weeks are close to its means."""
STEP_HOURS = 3

_MONDAYS = [datetime(2030, month, day) for month, day in [(1, 14), (4, 15), (7, 15), (10, 14)]]
_STARTS = [(monday - START) // timedelta(hours=1) for monday in _MONDAYS]
_HOURS = np.add.outer(_STARTS, np.arange(7 * 24)).reshape(-1, STEP_HOURS)

STEPS = [START + timedelta(hours=hour) for hour in _HOURS[:, 0].tolist()]
SEASONS = np.repeat(["winter", "spring", "summer", "autumn"], len(STEPS) // 4).tolist()


def sample(hourly: Series, digits: int = 3) -> Series:
    return hourly[_HOURS].mean(axis=1).round(digits)
