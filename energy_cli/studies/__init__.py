"""Questions that take several solves: sweeps, fronts, ranges, short sight and fixed capacity."""
