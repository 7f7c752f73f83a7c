"""Beside pylinkage 1.3, the nearest peer, in one run.

The job is the straightest path over 180° of crank, with a transmission angle of 30°, links up to 1.5
times the line, and a ratio of 10. The peer simulates and optimises, by differential evolution with
settings tuned in its favour. The score is ours, and is compiled so that it does not slow the peer.
"""

import contextlib
import math
import time

import numpy as np
from numba import njit
from pylinkage.actuators import Crank
from pylinkage.components import Ground
from pylinkage.dyads import FixedDyad, RRRDyad
from pylinkage.optimization import differential_evolution_optimization
from pylinkage.simulation import Linkage

from search import found

POSES = 61
STEP = math.pi / (POSES - 1)
# With the crank as 1: ground, coupler, rocker, reach, gamma, start.
BOUNDS = ([1, 1, 1, 0.1, -math.pi, 0], [10, 10, 10, 10, math.pi, math.tau])


@njit
def limits(g, b, c, r, gamma):
    """The least transmission angle, negative if the crank cannot turn; the longest and shortest links."""
    cosine = max(abs(b * b + c * c - (g - 1) ** 2), abs(b * b + c * c - (g + 1) ** 2)) / (2 * b * c)
    arm = math.sqrt(max(b * b + r * r - 2 * b * r * math.cos(gamma), 1e-18))
    least = math.degrees(math.acos(cosine)) if cosine <= 1 else 1 - cosine
    return least, max(1.0, g, b, c, r, arm), min(1.0, g, b, c, r, arm)


@njit
def band(points):
    """The narrowest band, by bisection on its slope about the chord; and the chord."""
    z = points[:, 0] + 1j * points[:, 1]
    chord = max(abs(z[-1] - z[0]), 1e-12)
    z = z * np.conj(z[-1] - z[0]) / chord
    along, across = z.real.copy(), z.imag.copy()
    slope, step = 0.0, np.ptp(across) / chord
    for _ in range(16):
        tilted = across - slope * along
        slope += step * np.sign(along[tilted.argmax()] - along[tilted.argmin()])
        step /= 2
    return np.ptp(across - slope * along), chord


def four_bar(step=STEP):
    near, far = Ground(0, 0), Ground(2, 0)
    crank = Crank(near, 1, step)
    pin = RRRDyad(crank.output, far, 2.5, 2.5)
    return [near, far, crank, pin, FixedDyad(crank.output, pin, 5, 0)]


class SixVariables(Linkage):
    """The peer sizes its search by its constraints, which leave out the ground and the start."""

    def get_constraints(self):
        return [0.0] * 6


def evolve(cost, parts, bounds):
    """From one seed after another, until `cost` raises TimeoutError."""
    tuned = {"strategy": "randtobest1bin", "recombination": 0.95, "popsize": 10, "polish": False}
    with contextlib.suppress(TimeoutError):
        for seed in range(10**6):
            differential_evolution_optimization(
                cost,
                SixVariables(parts),
                bounds=bounds,
                order_relation=min,
                verbose=False,
                seed=seed,
                **tuned,
            )


def straightest(seconds):
    """The peer's least error over length in so many CPU seconds. Its 61 poses can only flatter it."""
    parts = _, far, crank, pin, _ = four_bar()
    linkage = Linkage(parts)
    band(linkage.step_fast(POSES)[:, 4]), limits(2.0, 2.5, 2.5, 5.0, 0.0)  # compiled before the clock starts
    best, end = [math.inf], time.process_time() + seconds

    def cost(_linkage, x, _positions):
        if time.process_time() > end:
            raise TimeoutError
        g, b, c, r, gamma, start = x
        least, longest, shortest = limits(g, b, c, r, gamma)
        if least < 30:
            return 40 - least
        far.x = g
        crank.set_coord(math.cos(start - STEP), math.sin(start - STEP))
        pin.set_coord(g / 2, 100.0)  # its branch can only be hinted at
        linkage.set_constraints([1, b, c, r, gamma])
        width, chord = band(linkage.step_fast(POSES)[:, 4])
        excess = max(0, longest / chord / 1.5 - 1) + max(0, longest / shortest / 10 - 1)
        if not excess:
            best[0] = min(best[0], width / chord)
        return min(width / chord + 0.1 * excess, 9.0)

    evolve(cost, parts, BOUNDS)
    return best[0]


def beside_the_peer():
    theirs = straightest(20)
    ours, seconds = found("line", 180, 30, 1.5)
    yield "Line (180, 30, 1.5): error over pylinkage's after 20 CPU seconds", ours / theirs, 1
    yield "Line (180, 30, 1.5): time over those 20 seconds", seconds / 20, 0.05
