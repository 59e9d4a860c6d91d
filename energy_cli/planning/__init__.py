"""From a scenario to a verified plan."""
