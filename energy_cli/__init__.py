"""Least-cost planning of energy systems from a spreadsheet."""
