"""The sizes of printed bosses, and the one screw that closes them all. They are our own choices, in mm."""

import math
from dataclasses import replace

from ...parts.bought import Bought
from ...shop.stock import PinSize

# Between two levels: three layers of 0.2.
GAP = 0.6
# A running plate has this much room on each of its faces: one layer.
FLOAT = 0.2
# How far a shoulder stands out round its journal.
LEDGE = 1.5
# The plate that is left round a running hole.
WALL = 3.0
# The shapes of a key or of a crank pin's tip: one for each bay that there can be.
CODES = 24


def pin_diameter(size: PinSize) -> float:
    """Thick enough round its screw not to split, and thin enough for the washer to cover its hole."""
    return 2 * size.screw + 1


def shaft_diameter(size: PinSize) -> float:
    return 4 * size.screw + 2


def key_side(size: PinSize) -> float:
    """Of nearly the largest square in a shaft, to half a millimetre."""
    return math.floor(2 * 0.69 * shaft_diameter(size)) / 2


def pilot(size: PinSize) -> float:
    """A little over the tapping drill, since a printed hole comes out small."""
    return round(size.screw - 0.6 * size.thread, 2)


def pin_radius(size: PinSize) -> float:
    return max(pin_diameter(size) / 2 + LEDGE, size.washer[1] / 2)


def shaft_radius(size: PinSize) -> float:
    return shaft_diameter(size) / 2 + LEDGE


def retaining_screw(size: PinSize, thickness: float) -> Bought:
    """The longest, up to four diameters, whose tip stays inside the shortest boss and its plate.

    Its shank is modelled at the size of its hole, so that the thread that it forms is no overlap.
    """
    most = min(4 * size.screw, size.washer[2] + 2 * thickness + GAP - FLOAT)
    screw = size.screw_part(max((length for length in size.lengths if length <= most), default=0))
    assert screw  # since that is a stock length, or less than any
    return replace(screw, bore=pilot(size), description=f"{screw.description}: it forms its own thread")
