"""Whether plain journals and slots can keep up their duty, and how much of the drive's work they take."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from linksynth.analysis.balance import Reactions, Seat
from linksynth.analysis.forces import Forces
from linksynth.kinematics.jet import Floats, derivative, turning
from linksynth.words import listed

from ..constructions.joint import Purpose
from ..shop.data import table
from ..shop.materials import METALS
from .duty import LoadCase

# A seat with less friction than this rolls.
ROLLING = 0.05
# Of the work that goes in, the share beyond which friction is the main load.
MOST_LOSS = 0.5


class Wear(NamedTuple):
    """A seat's pressure times its rubbing speed, as a mean over the motion, in MPa·m/s."""

    joint: str
    plate: str
    pv: float
    limit: float
    on_itself: bool


def _mean(values: Floats, angles: Floats) -> float:
    return float(np.trapezoid(values, angles) / np.ptp(angles))


def _slip(forces: Forces, seat: Seat) -> Floats:
    """How far a seat rubs for each radian of the crank, in mm."""
    chain = forces.balance.chain
    jets = chain.poses(forces.balance.angles, 1)
    rider, carrier = jets[seat.link], jets[seat.carrier]
    if seat.guide is None:
        return np.asarray(seat.radius * np.abs(turning(carrier.axis, 1) - turning(rider.axis, 1)))
    place = chain.links[seat.link][seat.guide].local(rider.local(carrier.world(seat.centre)))
    return np.asarray(np.abs(derivative(place, 1).real))


def wear(case: LoadCase, forces: Forces, reactions: Reactions) -> Iterator[Wear]:
    """The pressure is on the projected area. In a slot the heat spreads along it, so its length counts."""
    plan, limits = case.stack.plan, table("hardware/journals")
    shop, angles = plan.shop, forces.balance.angles
    for (joint, plate), seat in case.seats.items():
        if joint.fit.friction < ROLLING or plate in joint.eyes:
            continue
        hole = next(hole for hole in plan.holes_of(joint) if hole.plate == plate)
        area = (2 * seat.radius + abs(hole.end - hole.start)) * joint.running_share * shop.thickness
        speed = _slip(forces, seat) * case.rpm * np.pi / 30 / 1000
        pv = _mean(np.abs(forces.balance.bearing(reactions, seat)) / area * speed, angles)
        on_itself = joint.purpose is Purpose.SHAFT or plan.construction.prints
        limit = limits["pv"][shop.material]["value"] * (limits["on_itself"]["value"] if on_itself else 1)
        yield Wear(joint.name, plate, pv, limit, on_itself)


def wear_warnings(case: LoadCase) -> Iterator[str]:
    forces, smooth, rubbing = case.whole
    material = case.stack.plan.shop.material
    worn = [each for each in wear(case, forces, rubbing or smooth) if each.pv > each.limit]
    if worn:
        worst = max(worn, key=lambda each: each.pv / each.limit)
        rubs = f"{material} on {material if worst.on_itself else 'steel'}"
        galls = ", and it may seize" * (worst.on_itself and material in METALS)
        others = [name for name in dict.fromkeys(each.joint for each in worn) if name != worst.joint]
        yield (
            f"Use the machined shop's ball bearings, or less speed or load: at {worst.joint} in {worst.plate}, "
            f"pressure times speed is {worst.pv:.2g} MPa·m/s, where dry {rubs} stands about {worst.limit:.2g}"
            f"{galls}.{f' It is also too much at {listed(others)}.' if others else ''}"
        )
    is_loaded = case.duty.load or case.duty.loads
    if is_loaded and rubbing and (loss := _loss(forces, smooth, rubbing)) > MOST_LOSS:
        yield (
            "Use the machined shop, whose joints roll, or grease every joint: dry friction takes "
            f"{loss:.0%} of the work that the drive puts in."
        )


def _loss(forces: Forces, smooth: Reactions, rubbing: Reactions) -> float:
    """Friction's work, beside that and the work of driving the load over the part of the motion that resists."""
    angles = forces.balance.angles
    wasted, useful = (
        _mean(rubbing.torque - smooth.torque, angles),
        _mean(np.maximum(smooth.torque, 0), angles),
    )
    return wasted / (wasted + useful) if wasted > 0 else 0.0
