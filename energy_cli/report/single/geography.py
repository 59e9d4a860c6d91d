"""Where regions lie on the map: by their coordinates, or else by the lines that join them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import laplacian, shortest_path
from scipy.sparse.linalg import spsolve
from scipy.spatial import KDTree

from energy_cli.report.annual import Array

WIDTH, LOWEST, TALLEST = 900, 340, 900
_KM_PER_DEGREE = 111.2
MOST_APART = 60
"""More regions than this are neither moved apart nor labelled."""
_ROUNDS, _PIVOTS, _NEIGHBOURS = 200, 30, 25
_REACH = 0.68
"""Of the usual distance between neighbours: how far a region's patch extends."""


def lay_out(latitude: Array, longitude: Array, links: Sequence[tuple[int, int]]) -> dict[str, Any]:
    """In pixels, with north at the top. `links` are pairs of regions."""
    count, known = len(latitude), np.isfinite(latitude) & np.isfinite(longitude)
    places = np.zeros((count, 2))
    if len(set(zip(latitude[known], longitude[known], strict=True))) > 1:
        places[known] = _projected(latitude[known], longitude[known])
    else:
        known[:] = False
    is_vast = count > MOST_APART
    if not known.all():
        places = (_roughly_by_links if is_vast else _by_links)(places, known, links)

    closest = min(150, 420 / np.sqrt(count))
    room = np.array([WIDTH, min(TALLEST, 180 + 190 * np.sqrt(count))]) - 12
    extent, margin = np.ptp(places, axis=0) + 1e-9, _REACH * _usual_distance(places, 1)
    scale = min(*room / (extent + 2 * margin), *(room - 2 * _REACH * closest) / extent)
    exact = places * scale
    places = exact + _scatter(count) if is_vast else _apart(exact, closest)
    reach = _REACH * _usual_distance(exact if is_vast else places, closest) * (1 + 0.4 * is_vast)

    size = np.maximum(np.ptp(places, axis=0) + 2 * reach + 12, [WIDTH, LOWEST])
    centred = places + (size - places.min(axis=0) - places.max(axis=0)) / 2
    return {
        "size": size.round(),
        "places": centred.round(1),
        "patches": _patches(centred, reach, 24 if is_vast else 120).round(1),
        "radius": (0.5 if is_vast else 0.33) * closest,
        "isVast": is_vast,
        "pixelsPerKm": float(scale) if known.any() else None,
        "unplaced": int((~known).sum()),
        "isMoved": bool(known.any() and abs(places - exact).max() > 3),
    }


def _projected(latitude: Array, longitude: Array) -> Array:
    """In km, and true to scale at the mean latitude. The map is cut where no region is."""
    around = np.sort(longitude % 360)
    west = around[np.diff(around, prepend=around[-1] - 360).argmax()]
    east = (longitude - west + 1e-9) % 360 * np.cos(np.radians(latitude.mean()))
    return _KM_PER_DEGREE * np.column_stack([east, -latitude])


def _distances(places: Array) -> Array:
    return np.linalg.norm(places[:, None] - places, axis=2)


def _usual_distance(places: Array, otherwise: float) -> float:
    distinct = np.unique(places.round(1 if len(places) > MOST_APART else 9), axis=0)
    nearest = KDTree(distinct).query(distinct, [2])[0]
    if not np.isfinite(nearest).all():
        return otherwise
    # Among many, the larger distances count, so that the patches leave few holes.
    return float(np.quantile(nearest, 0.9 if len(places) > 12 else 0.5))


def _by_links(places: Array, known: np.ndarray, links: Sequence[tuple[int, int]]) -> Array:
    """Stress majorisation: distances come close to the number of lines on the way."""
    count = len(places)
    joined = np.zeros((count, count))
    for a, b in links:
        joined[a, b] = a != b
    hops = shortest_path(joined, directed=False, unweighted=True)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    wanted = hops * (_usual_distance(places[known], 1) if known.any() else 1)
    weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)

    # Classical scaling gives the start, and a ring keeps equals from starting on one spot.
    centring = np.eye(count) - 1 / count
    values, vectors = np.linalg.eigh(-centring @ wanted**2 @ centring / 2)
    start = np.resize((vectors * np.sqrt(values.clip(min=0))).T[::-1], (2, count)).T
    start = start + 0.1 * wanted.max() * _ring(count)
    places = np.where(known[:, None], places, start + (places[known].mean(0) if known.any() else 0))
    for _ in range(_ROUNDS if count > 1 else 0):
        for r in np.flatnonzero(~known):
            away = places[r] - places
            away /= np.maximum(np.linalg.norm(away, axis=1, keepdims=True), 1e-9)
            places[r] = weights[r] @ (places + wanted[r, :, None] * away) / weights[r].sum()
    if known.any() or count == 1:
        return places
    # The page is wider than it is high.
    places -= places.mean(axis=0)
    return places @ np.linalg.svd(places)[2].T


def _roughly_by_links(places: Array, known: np.ndarray, links: Sequence[tuple[int, int]]) -> Array:
    """For very many. Each lies amid its neighbours, or by its distances from a few regions."""
    count, (starts, ends) = len(places), np.array(links, int).reshape(-1, 2).T
    joined = sparse.csr_array((np.ones(len(starts)), (starts, ends)), (count, count))
    if known.any():
        # A slight pull towards the middle places those too that no line leads to.
        system = sparse.csr_array(laplacian(joined + joined.T) + 1e-3 * sparse.eye_array(count))
        pull = 1e-3 * places[known].mean(axis=0) - system[~known][:, known] @ places[known]
        places = places.copy()
        places[~known] = spsolve(system[~known][:, ~known], pull)
        return places
    pivots = np.linspace(0, count - 1, _PIVOTS).astype(int)
    hops = shortest_path(joined, directed=False, unweighted=True, indices=pivots).T
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    hops -= hops.mean(axis=0)
    return hops @ np.linalg.svd(hops, full_matrices=False)[2][:2].T + 0.3 * _scatter(count)


def _ring(count: int) -> Array:
    angles = 2 * np.pi * np.arange(count) / count
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _scatter(count: int) -> Array:
    """Steps of length 1 that part those on one spot, even if they follow each other."""
    return _ring(7)[3 * np.arange(count) % 7]


def _apart(places: Array, closest: float) -> Array:
    """Regions that would hide each other make way."""
    places = places + 1e-3 * _ring(len(places))
    for _ in range(_ROUNDS):
        distances = _distances(places) + closest * np.eye(len(places))
        overlap = (closest - distances).clip(min=0)
        if overlap.max() < 0.5:
            break
        away = (places[:, None] - places) / distances[..., None]
        places = places + 0.3 * (away * overlap[..., None]).sum(axis=1)
    return places


def _patches(places: Array, reach: float, corners: int) -> Array:
    """The outline of what is within reach of each region, and nearer to it than to any other."""
    rays = _ring(corners)
    nearest = KDTree(places).query(places, range(1, min(len(places), _NEIGHBOURS) + 1))[1]
    others = places[nearest[:, 1:]] - places[:, None]
    borders = (others**2).sum(axis=2, keepdims=True) / 2 / np.maximum(others @ rays.T, 1e-9)
    return places[:, None] + rays * borders.min(axis=1, initial=reach)[..., None]
