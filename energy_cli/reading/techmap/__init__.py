"""CESM's techmaps, read so that they give CESM's numbers."""
