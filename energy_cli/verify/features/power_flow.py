"""Power flow, by voltage angles: the lines must carry what physics makes of their nodes' flows."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from energy_cli.verify.residuals import CS_T, Residual
from energy_cli.verify.sizes import Sizes
from energy_cli.verify.terms import Terms


def in_year(v: Terms, sizes: Sizes) -> Iterator[Residual]:
    reactance = v["reactance"][:, 0]
    rows = np.flatnonzero(~np.isnan(reactance) & (v["cap_max"].ravel() > 0))
    if not rows.size:
        return
    flow = v["Pout"][rows] - 2 * v["Pout_reverse"][rows]
    nodes = sparse.eye_array(v.outside + 1, format="csr")
    incidence = nodes[v.input[rows]] - nodes[v.output[rows]]
    # The first node of each grid has the angle 0.
    grid = connected_components(incidence.T @ incidence)[1]
    incidence = incidence[:, np.setdiff1d(np.arange(len(grid)), np.unique(grid, True)[1])]
    per_angle = sparse.diags_array(1 / reactance[rows]) @ incidence
    angles = splu(sparse.csc_array(incidence.T @ per_angle)).solve(incidence.T @ flow)
    # An error in one line's flow spreads over its grid, so the largest flow there is the measure.
    scale = np.zeros(len(grid))
    np.maximum.at(scale, grid[v.input[rows]], sizes.peak(v["Pout"])[rows].max(axis=1))
    missed = abs(flow - per_angle @ angles)
    yield Residual("power flow", CS_T, missed, scale[grid[v.input[rows]], None], rows)
