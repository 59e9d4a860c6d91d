"""Solve on clusters of time steps, and refine them until the plan is proven on every step.

layout        the year and step of each row and column, and whether steps may be clustered
clusters      the LP on clusters: a plan, and a lower bound
dispatching   that plan on every step (year, bunching)
blending      dispatches mixed so that they keep the annual rows: an upper bound
recovery      the search for dispatches worth blending
splitting     the clusters for the next round
rounds        the loop
"""
