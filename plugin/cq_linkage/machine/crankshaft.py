"""What a crankshaft adds to one bay: the torque that it passes on, its play, and the parts at its ends."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from linksynth.analysis.bays import summed
from linksynth.kinematics.jet import Floats

from ..parts.attached import Attached
from ..parts.pieces import Piece
from ..stack.bay import crank_pin, is_of_drive, main_shafts
from ..stack.bracket import MOTOR
from ..stack.layout import Layout


class Relayed(NamedTuple):
    """The forces in N with which bays drive those in front of them: the worst bay's, at each angle of its crank."""

    on_pin: Floats
    on_bearing: Floats  # of its main shaft, from its own crank pin and from the one behind


def relayed(layout: Layout, torque: Floats, angles: Floats, phases: Sequence[float]) -> Relayed:
    """From one bay's `torque` in N·mm over its turn. The drive is at the back."""
    pin, (shaft, _) = crank_pin(layout), main_shafts(layout)
    assert pin
    on_pin, on_bearing = [], []
    for bay, phase in enumerate(phases):
        onward = 0 * torque + summed(torque, angles, phases[bay + 1 :], angles - phase)
        on_pin.append(np.abs(onward))
        on_bearing.append(np.abs(onward) + (np.abs(onward + torque) if bay else 0))
    throw = abs(pin.centre - shaft.centre)
    return Relayed(np.max(on_pin, axis=0) / throw, np.max(on_bearing, axis=0) / throw)


def phase_figures(layout: Layout, phases: Sequence[float]) -> dict[str, float]:
    """`phase_error` is the most by which the last bay can miss its phase through play, in degrees.

    A crank pin drives its web only once both have crossed their main bearings, in opposite directions.
    """
    if not (pin := crank_pin(layout)):
        return {}
    _, shaft = main_shafts(layout)
    in_bearings = 2 * shaft.fit.play / abs(pin.centre - shaft.centre)
    return {"phase_error": math.degrees((len(phases) - 1) * (shaft.key_play + in_bearings))}


def without_ends(layout: Layout, pieces: Sequence[Piece]) -> list[Piece]:
    """The pieces of one stacked bay that every bay has: not the handle or the motor, the cap or its shaft."""
    if not layout.bay:
        return list(pieces)
    first, last = main_shafts(layout)
    joints = {MOTOR, last.title, *(j.title for j in layout.joints if j != first and is_of_drive(layout, j))}
    plates = {name for name, plate in layout.plates.items() if plate.stage}

    def is_at_end(piece: Piece) -> bool:
        if piece.joint:
            return piece.joint in joints
        return (piece.part.plate if isinstance(piece.part, Attached) else piece.name) in plates

    return [piece for piece in pieces if not is_at_end(piece)]
