"""How copies of a leg walk on flat ground.

The body is taken to stay level. Each end of it, the legs or their mirror images, stands on its lowest foot,
which does not slip. The crankshaft is midway between the ends.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..kinematics.chain import FRAME
from ..kinematics.jet import Floats, Points
from ..kinematics.mirror import Mirror
from .output import Output

SAMPLES = 7200


class WalkingFoot(NamedTuple):
    bay: int  # from 1
    phase: float
    name: str


@dataclass(frozen=True, eq=False)
class Gait:
    """`leg` is the foot of the single linkage, and `level` the ground's x axis in the frame's coordinates."""

    leg: Output
    phases: Sequence[float]
    mirror: Mirror | None
    level: complex

    @cached_property
    def feet(self) -> list[WalkingFoot]:
        names = [self.leg.name, *([self.mirror.holes[self.leg.name]] if self.mirror else [])]
        return [WalkingFoot(bay, phase, name) for name in names for bay, phase in enumerate(self.phases, 1)]

    @property
    def walks(self) -> bool:
        """Whether feet take turns, stay below the shaft, and reach lower than any other joint."""
        if self.leg.kind != "path" or self.leg.of_origin or len(set(self.phases)) < 2:
            return False
        chain, angles = self.leg.chain, np.arange(360.0)
        poses = chain.poses(angles)
        heights = {name: self._from_shaft(chain.locate(poses, name)).imag for name in chain.holes}
        foot = heights.pop(self.leg.name)
        return bool(foot.max() < 0 and all(foot.min() < np.min(other) for other in heights.values()))

    def places(self, angles: Floats) -> Points:
        """From the shaft, with y up: by end, bay and angle of the shaft."""
        own = np.add.outer(self.phases, angles)
        ends = [self.leg(own)]
        if self.mirror:
            ends.append(self.mirror.reflection(self.leg(self.mirror.own_angles(own))))
        return self._from_shaft(np.array(ends))

    def down(self, places: Points) -> Floats:
        """1 where a foot is on the ground. Feet in step are down together."""
        lowest = places.imag.min(axis=1, keepdims=True)
        return np.asarray(places.imag <= lowest + 1e-9 * self.leg.chain.size, float)

    def stance(self) -> tuple[int, int]:
        """The whole degrees of a leg's own crank angle between which any foot is down. The end may pass 360."""
        angles = np.arange(0.25, 360, 0.5)
        own = np.add.outer(self.phases, angles)
        ends = np.array([own, self.mirror.own_angles(own)] if self.mirror else [own])
        down = np.unique(np.floor(ends[self.down(self.places(angles)) > 0]) % 360).astype(int)
        gaps = np.diff(down, prepend=down[-1] - 360)
        start = int(down[gaps.argmax()])
        return start, start + 361 - int(gaps.max())

    def height(self, places: Points) -> Floats:
        """Of the shaft above the ground."""
        return np.asarray(-places.imag.min(axis=1).mean(axis=0))

    def figures(self) -> dict[str, Any]:
        places = self.places(np.linspace(0, 360, SAMPLES + 1))
        down = self.down((places[..., 1:] + places[..., :-1]) / 2)
        carried = (np.diff(places.real) * down).sum(axis=1) / down.sum(axis=1)
        return {
            "stride": abs(float(carried.sum(axis=-1).mean())),
            "bob": float(np.ptp(self.height(places))),
            "feet": [
                {"bay": foot.bay, "phase": foot.phase, "foot": foot.name, "down": float(share)}
                for foot, share in zip(self.feet, down.mean(axis=-1).ravel(), strict=True)
            ],
        }

    def _from_shaft(self, places: Points) -> Points:
        chain = self.leg.chain
        return np.asarray((places - chain.links[FRAME][chain.pivot]) / self.level)
