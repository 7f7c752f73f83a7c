"""A keyed shaft as a beam on its two bearings, with its plates overhung."""

import itertools
from collections.abc import Iterator

import numpy as np

from linksynth.geometry import cross
from linksynth.kinematics.jet import Floats, Points

from ...constructions.machined.shaft import MachinedShaft
from ...shop.materials import material
from ..strength import SAFETY
from .beams import RoundBar, bending_work, moments_along, supports
from .bearing import Running, rolling_work
from .check import SHAFT, THICKNESS, TURNED_STRENGTH, Check
from .load_path import LoadPath

# How much a keyway raises the stress. Assumed: handbooks give about 2.
KEYWAY_NOTCH = 2.0


class LoadedShaft:
    """The user's own shaft is taken to be held as ours is, but its bearings are not checked."""

    def __init__(self, path: LoadPath, joint: MachinedShaft) -> None:
        self.path, self.joint = path, joint
        self.section = RoundBar(joint.diameter, material("steel").modulus)
        bearings = joint.bearing_heights(path.stack.plan.tiers, path.stack.levels.of)
        plates, loads = list(map(path.height, joint.hosts)), []
        for plate, middle in zip(joint.hosts, plates, strict=True):
            loads += [
                (middle + height, push.force * path.pose(plate).axis) for push, height in path.on(plate)
            ]
        # What else the frame bears is the weight and inertia of the shaft's own link.
        rest = path.pressed[joint, joint.riders[0]] - sum((force for _, force in loads), path.zero)
        loads.append((plates[-1], rest))
        for plate, middle in zip(joint.hosts, plates, strict=True):
            axis = path.pose(plate).axis
            loads += [(middle + height, push.force * axis) for push, height in path.passed_on(plate)]
        self.supports = supports(loads, *bearings)
        self.loads = loads + self.supports
        self.heights = sorted([*plates, *bearings])
        # With one plate, it is driven by a coupling about a diameter behind its housing.
        self.twisted = plates[-1] - (plates[0] if len(plates) > 1 else bearings[0] - joint.diameter)

    @property
    def moments(self) -> Points:
        """At each height. An overhung pin's load stands beyond the shaft's end, so its moment is there too."""
        return moments_along(self.loads, self.heights)

    @property
    def torque(self) -> Floats:
        path, joint = self.path, self.joint
        if joint.link == path.balance.chain.crank:
            return path.reactions.torque
        pushes = (push for push, _ in path.on(joint.hosts[0]))
        return sum(
            (cross(push.at - joint.centre, push.force) + push.couple for push in pushes), path.zero.real
        )

    def checks(self, rpm: float, weakest: MachinedShaft) -> Iterator[Check]:
        """`weakest` is the same shaft in the bay where its seats step furthest."""
        joint, shop, torque = self.joint, self.joint.shop, self.torque
        if joint.link == self.path.balance.chain.crank:
            torque = np.maximum(np.abs(torque), self.path.shaft_torque)
        section = RoundBar(min(weakest.seats), self.section.modulus)
        stress = KEYWAY_NOTCH * float(section.stress(np.abs(self.moments), torque).max())
        yield Check(joint.title, "stress", stress, TURNED_STRENGTH / SAFETY, "MPa", (SHAFT,))
        # The key's side crushes the plate before the key shears. It stands less proud of a wider seat.
        _, height, sunk, _ = joint.end.key
        widest = max(*joint.seats, *weakest.seats)
        proud = height - sunk - (widest - joint.diameter) / 2
        pressure = float(np.abs(torque).max()) / (widest / 2) / (proud * shop.thickness)
        limit = material(shop.material).strength / SAFETY
        yield Check(f"the key of {joint.title}", "pressure", pressure, limit, "MPa", (SHAFT, THICKNESS))
        if joint.is_yours:
            return
        for side, (_, force) in zip(("rear", "front"), self.supports, strict=True):
            running = Running(joint.bearing, np.abs(force), self.path.turned(joint, joint.riders[0]))
            yield from running.checks(f"{side} bearing {joint.bearing.name} of {joint.title}", rpm, SHAFT)

    def work(self, unit: "LoadedShaft") -> Floats:
        section, ours, theirs = self.section, self.moments, unit.moments
        total = self.twisted * self.torque * unit.torque / section.twisting_rigidity
        for n, (low, high) in enumerate(itertools.pairwise(self.heights)):
            total = total + bending_work(high - low, ours[n : n + 2], theirs[n : n + 2]) / section.rigidity
        return total

    def bearings_work(self, unit: "LoadedShaft") -> Floats:
        pairs = zip(self.supports, unit.supports, strict=True)
        return np.asarray(
            sum(rolling_work(self.joint.bearing, ours, theirs) for (_, ours), (_, theirs) in pairs)
        )
