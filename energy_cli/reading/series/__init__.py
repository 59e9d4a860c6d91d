"""Time series as their publishers deliver them, and the handling of time that sheets share."""
