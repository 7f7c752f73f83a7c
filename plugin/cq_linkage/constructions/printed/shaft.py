"""A shaft that is part of its rear plate, and ends in a key that its front plate is screwed onto."""

import cmath
import math
from collections.abc import Mapping

from linksynth.kinematics.dyads import Pose

from ...parts.cut import Cut, Storey, disc
from ...parts.pieces import Part
from ...parts.profile import Loop
from ...parts.roles import Role
from ..joint import Tiers
from .pins import PrintedPin
from .sizes import CODES, key_side, shaft_diameter, shaft_radius

# How much of each side the key's odd corner takes.
CHAMFER = 0.3
# The thickness of the cap, in mm.
CAP = 2.0


def key(side: float, centre: complex = 0j, slack: float = 0.0, code: int = 0) -> Loop:
    """A square less one corner, so that a plate goes on in one phase only. `slack` is added across it.

    With a `code`, one of its two whole sides has a groove, at a place that is the code's own.
    """
    half = (side + slack) / 2
    short = side * (0.5 - CHAMFER) + slack / 2 * (math.sqrt(2) - 1)
    points = ((half, -half), (half, short), (short, half), (-half, half), (-half, -half))
    corners = [complex(*point) for point in points]
    if code:
        # Stepping by five puts the first few codes far apart.
        place, places = code // 2 * 5 % (CODES // 2), CODES // 2 - 1
        middle, wide, floor = side * (0.6 * place / places - 0.3), side / 10 - slack / 2, half - side / 8
        groove = [complex(middle + x * wide, -y) for x, y in ((-1, half), (-1, floor), (1, floor), (1, half))]
        corners[4 + code % 2 : 4 + code % 2] = [at if code % 2 else -1j * at for at in groove]
    return Loop(tuple(centre + corner for corner in corners), (0.0,) * len(corners))


class PrintedShaft(PrintedPin):
    @property
    def diameter(self) -> float:
        return shaft_diameter(self.size)

    @property
    def radius(self) -> float:
        return shaft_radius(self.size)

    @property
    def held_width(self) -> float:
        return key_side(self.size)

    @property
    def key_play(self) -> float:
        """Until the key's corners meet the sides of its hole."""
        return self._push_fit / key_side(self.size)

    def screw_load(self, load: float, torque: float) -> float:
        """Over the key's whole width, this gives the pressure at a corner: three take the torque, each on a wedge."""
        return load + 8 * torque / key_side(self.size)

    def root_stress(self, load: float, torque: float, tiers: Tiers, levels: Mapping[str, int]) -> float:
        """The worse of the journal in bending, and the key in torsion as its inscribed circle, by von Mises."""
        shear = torque / (2 * self._modulus(key_side(self.size)))
        bending = load * tiers.thickness / 2 / self._modulus(key_side(self.size))
        in_key = math.sqrt(bending**2 + 3 * shear**2)
        return max(super().root_stress(load, torque, tiers, levels), in_key)

    def closing(self, nuts: int) -> str:
        return "The key fits one way only. Stop when the plate is firm on it, and check that the shaft turns."

    @property
    def face_radii(self) -> tuple[float, ...]:
        return self.radius, self.size.head[0] / 2

    @property
    def _retainer(self) -> Part:
        """A washer would not cover a key that is strong enough."""
        profile = disc(2 * self.radius, self.size.washer[0] + self.shop.clearance, (0j,))
        return Cut(f"cap-{self.size.name}", "Cap, over a shaft's key", profile, CAP, role=Role.PACKING)

    @property
    def _proud(self) -> float:
        """The key stops short, so that the screw clamps the plate on the journal's end."""
        return -super()._proud

    def _held_hole(self, at: complex, is_loose: bool) -> Loop | None:
        return key(key_side(self.size), at, self._push_fit, self.code).reversed()

    def _storeys(self, tiers: Tiers, backs: list[float]) -> tuple[Storey, ...]:
        shoulder, _ = super()._storeys(tiers, backs)
        journal = Storey.round(self.diameter, backs[-1] - backs[1] + self._float)
        # The key lies square to the front plate, so on the rear one it is turned by the lead.
        tip = key(key_side(self.size), code=self.code).placed(
            Pose(0j, cmath.rect(1, math.radians(self.lead)))
        )
        return shoulder, journal, Storey(tip, tiers.thickness + self._proud)
