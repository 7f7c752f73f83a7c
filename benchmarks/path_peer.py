"""`path` beside pylinkage 1.3, in one run.

The peer's own `path_generation` is for three to five points. So for a drawn curve it simulates and optimises, by
differential evolution with settings tuned in its favour. The score is ours, and is compiled. It places, turns and
sizes each path in closed form, so that the peer has only the shape to find. Both keep the same limits.
"""

import math
import time

import numpy as np
from numba import njit
from pylinkage.simulation import Linkage

from paths import CASES, curve_of, traced
from peer import evolve, four_bar, limits
from remeasure_path import apart

POSES, SAMPLES, SECONDS = 120, 48, 10
# With the crank as 1: ground, coupler, rocker, reach, gamma; and whether the path is mirrored.
BOUNDS = ([0.1, 0.1, 0.1, 0.1, -math.pi, -1], [10, 10, 10, 10, math.pi, 1])


@njit
def evenly(curve):
    closed = np.append(curve, curve[0])
    lengths = np.append(0.0, np.cumsum(np.abs(np.diff(closed))))
    at = np.arange(SAMPLES) * lengths[-1] / SAMPLES
    return np.interp(at, lengths, closed.real.copy()) + 1j * np.interp(at, lengths, closed.imag.copy())


@njit
def fitted(path, wanted):
    """The factor and the shift that lay a path on a curve's even samples best, run either way from any start."""
    own = evenly(path)
    middle, best = own.mean(), 0j
    own = own - middle
    for way in (1, -1):
        for start in range(SAMPLES):
            shared = 0j
            for n in range(SAMPLES):
                shared += np.conj(own[(start + way * n) % SAMPLES]) * wanted[n]
            if abs(shared) > abs(best):
                best = shared
    factor = best / (np.abs(own) ** 2).sum()
    return factor, wanted.mean() - factor * middle


@njit
def furthest(points, loop):
    """Of any of these points from a closed polyline."""
    worst = 0.0
    for point in points:
        least = np.inf
        for n in range(len(loop)):
            side, off = loop[n] - loop[n - 1], point - loop[n - 1]
            share = (off * np.conj(side)).real / (side.real**2 + side.imag**2 + 1e-30)
            off -= min(max(share, 0.0), 1.0) * side
            least = min(least, off.real**2 + off.imag**2)
        worst = max(worst, least)
    return math.sqrt(worst)


def closest(curve, diameter):
    """The peer's least error over the diameter, in SECONDS of CPU."""
    step, wanted = math.tau / POSES, evenly(curve)
    parts = _, far, crank, pin, _ = four_bar(step)
    linkage, best = Linkage(parts), [math.inf, None]
    # Compiled before the clock starts.
    linkage.step_fast(POSES), limits(2.0, 2.5, 2.5, 5.0, 0.0), fitted(curve, wanted), furthest(curve, wanted)
    end = time.process_time() + SECONDS

    def cost(_linkage, x, _positions):
        if time.process_time() > end:
            raise TimeoutError
        g, b, c, r, gamma, mirror = x
        least, longest, shortest = limits(g, b, c, r, gamma)
        if least < 30:
            return 40 - least
        far.x = g
        crank.set_coord(1.0, 0.0)
        pin.set_coord(g / 2, 100.0)
        linkage.set_constraints([1, b, c, r, gamma])
        path = linkage.step_fast(POSES)[:, 4] @ [1, math.copysign(1, mirror) * 1j]
        if not np.isfinite(path).all():
            return 9.0
        factor, shift = fitted(path, wanted)
        path = path * factor + shift
        error = max(furthest(path[::2], curve[::2]), furthest(curve[::4], path)) / diameter
        excess = max(0, longest * abs(factor) / diameter / 3 - 1) + max(0, longest / shortest / 10 - 1)
        if not excess and error < best[0]:
            best[:] = error, path
        return min(error + 0.1 * excess, 9.0)

    evolve(cost, parts, BOUNDS)
    return apart(np.append(best[1], best[1][0]), np.append(curve, curve[0])) / diameter


def beside_the_peer():
    for name in CASES["curves"]:
        curve, diameter = curve_of(name)
        ours, _, seconds = traced(curve, 4)
        theirs = closest(curve, diameter)
        yield f"{name}, 4 links: error over pylinkage's after {SECONDS} CPU seconds", ours / theirs, 1
        yield f"{name}, 4 links: time over those seconds", seconds / SECONDS, 1
