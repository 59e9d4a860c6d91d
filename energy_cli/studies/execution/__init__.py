"""Running many solves: the runner, its folder, and the back ends that solve its jobs."""
