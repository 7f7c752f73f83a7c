"""Several copies of a linkage on one crankshaft: a bay for each phase, with or without a mirror image in it."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .. import checks
from ..analysis.bays import ONE_BAY
from ..errors import InputError
from ..kinematics.mirror import with_image
from ..kinematics.structure import Step
from ..words import degrees
from .mechanism import Mechanism

MOST_BAYS = 24


class Copies(NamedTuple):
    """Each bay's crank is its phase ahead of the shaft's angle, in the way that the shaft turns."""

    phases: tuple[float, ...] = ONE_BAY
    mirror: bool = False

    def saved(self) -> dict[str, Any]:
        return {"phases": list(self.phases), "mirror": self.mirror}

    def warnings(self) -> tuple[str, ...]:
        first, *others = self.phases
        if others or not first:
            return ()
        return (
            f"Give a phase for each copy, such as 0 and 180: {first:g} alone is an angle, "
            "not a count, and makes one bay.",
        )


def copies_figures(bay: Mechanism, turn: float | None) -> dict[str, Any]:
    count, gait = len(bay.phases) * (2 if bay.mirror else 1), bay.gait(turn)
    return {"copies": count} | ({"gait": gait.figures()} if gait else {})


def checked_copies(phases: object, mirror: object) -> Copies:
    given = phases.tolist() if isinstance(phases, np.ndarray) else phases
    given = list(given[: MOST_BAYS + 1]) if isinstance(given, range) else given
    angles = checks.series("phases", given, "a list of angles in degrees, such as [0, 180]")
    if not 1 <= len(angles) <= MOST_BAYS:
        raise InputError(f"Give from 1 to {MOST_BAYS} phases, one for each bay, such as 0 and 180.")
    within_a_turn = tuple(checks.angle("each phase", angle) % 360 % 360 for angle in angles)
    return Copies(within_a_turn, checks.switch("mirror", mirror))


def loaded_copies(saved: object) -> Copies:
    table = checks.table("repeated", saved, Copies._fields, ["phases"])
    return checked_copies(table["phases"], table.get("mirror", False))


def require_full_turn(single: Mechanism) -> None:
    drive = single.chain.drive
    if not drive.periodic:
        raise InputError(
            f"Leave out phases and mirror, or drive a crank: copies share a crankshaft, "
            f"and this input is the {drive.quantity}."
        )
    if single.chain.range:
        low, high = map(degrees, single.chain.range)
        raise InputError(
            "Leave out phases and mirror, or use a crank that turns fully, with no range: "
            f"this one runs from {low} to {high}."
        )
    single.require_motion()


def bay_of(single: Mechanism, steps: tuple[Step, ...], copies: Copies, turn: float | None) -> Mechanism:
    """One bay, which knows the phases of all. The upright is as `turn` lays the design."""
    require_full_turn(single)
    bay = replace(single, phases=copies.phases, single=single)
    if not copies.mirror:
        return bay
    chain, mirror = with_image(single.chain, steps, 1j * single.level(turn))
    return replace(bay, chain=chain, named=single.output.name, mirror=mirror)
