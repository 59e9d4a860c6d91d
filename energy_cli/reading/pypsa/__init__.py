"""PyPSA networks, restated as scenarios: exactly, or refused by name."""
