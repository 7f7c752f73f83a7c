"""A spatial design, stood on a base. A pair of inputs takes the place of the crank angle."""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from linksynth import checks
from linksynth.analysis.duty import Duty, is_short
from linksynth.designs.design import edits_of, table_of
from linksynth.errors import InputError
from linksynth.families.spatial.design import Loops, Spatial
from linksynth.families.spatial.one_loop import SpatialLoop
from linksynth.families.spatial.variations import OutputShift, output_shift
from linksynth.kinematics.jet import Floats
from linksynth.words import listed

from ..constructions.choice import construction_of
from ..cutting.fineness import too_fine
from ..cutting.sheet_fit import require_cuttable
from ..machine.spatial_order import Bench
from ..parts.names import numbered
from ..parts.pieces import Piece
from ..parts.roles import Role
from ..shop.shop import Shop
from ..spatial.arrangement import Arrangement, all_frames, arranged
from ..spatial.obstacles import ObstacleError
from ..spatial.remedies import refusal
from ..spatial.rig import Rig
from .build import Build

# A ball that stands more than this many screw diameters from its plate bends its screw easily.
TALL = 7
# Poses along each range. Even over a whole turn, a crank then shows all but 0.4 % of its reach.
SIZE_STEPS = 37


@dataclass(frozen=True, eq=False)
class SpatialBuild(Build):
    design: Spatial
    arrangement: Arrangement

    def frames(self, inputs: Any = None) -> dict[str, Floats]:
        first, second = np.array(self._pair(inputs))[:, None]
        links, _ = Loops(self.design).frames(first, second)
        frames = all_frames(links, self.arrangement.rods)
        return {link: frame[0] for link, frame in frames.items()}

    def table(self, angles: ArrayLike | None = None) -> dict[str, Floats]:
        return table_of(self.design, angles)

    @cached_property
    def figures(self) -> dict[str, Any]:
        cut = len(self.cut_parts)
        end = self.arrangement.rig.rod_end
        setting = {"centres_step": end.length_step, "centres_tolerance": end.length_step / 2}
        rods = {
            fitted.rod.name: {"centres": fitted.rod.length, "twist": fitted.twist} | setting
            for fitted in self.arrangement.rods
        }
        own = {
            "tilts": self._tilts,
            "stock_tilt": end.stock_tilt,
            "rods": rods,
            "rod_setting_error": self._rod_setting.angle,
            "size": self._size,
            "cut_parts": cut,
            "bought_parts": sum(piece.part.role is not Role.BALL for piece in self.pieces) - cut,
        }
        return self.design.figures | self.sheet_figures | own

    @property
    def _size(self) -> list[float]:
        """Along X, Y and Z: the box that it moves in, over both ranges."""
        ranges = (self.design.range, self.design.second_range)
        first, second = np.meshgrid(*(np.linspace(*ends, SIZE_STEPS) for ends in ranges))
        links, _ = Loops(self.design).frames(first.ravel(), second.ravel())
        frames = all_frames(links, self.arrangement.rods)
        corners = np.vstack([hull.bounds(frames[hull.link]) for hull in self.arrangement.rig.hulls()])
        return list(map(float, np.nanmax(corners[:, 1], axis=0) - np.nanmin(corners[:, 0], axis=0)))

    @property
    def has_one_input(self) -> bool:
        """A loop whose slide has no travel is built without it."""
        return isinstance(self.design, SpatialLoop) and not Loops(self.design).slide_travel

    @property
    def turns_fully(self) -> bool:
        low, high = self.design.range
        return high - low == 360

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        lines = [*self.design.warnings, *too_fine(self.cut_parts, self.shop)]
        if not self.has_one_input:
            lines.append(
                "Keep both inputs within their ranges: the kit has no stops, and outside them parts may hit."
            )
        elif not self.turns_fully:
            lines.append(
                "Keep the input within its range: the kit has no stops, and outside it parts may hit."
            )
        height = max(piece.z for piece in self.pieces if piece.part.role is Role.BALL) - self.shop.thickness
        if height > TALL * self.arrangement.rig.size.screw:
            lines.append(f"Keep the load light: a ball stands {height:.0f} mm out on its screw.")
        end = self.arrangement.rig.rod_end
        if special := [ball for ball, tilt in self._tilts.items() if tilt > end.stock_tilt]:
            needed = math.ceil(10 * max(self._tilts.values())) / 10
            lines.append(
                f"Find special rod ends for {listed(special)} before you cut: they must tilt "
                f"{needed:g}°, and a stock {end.size.name} one stops at {end.stock_tilt:g}°."
            )
        if self._rod_setting.may_lock:
            lines.append(
                f"Stop short of the ends of the ranges: a rod can be set only within {end.length_step / 2:g} mm, "
                "and that may lock the linkage."
            )
        return tuple(lines)

    @property
    def bench_poses(self) -> list[tuple[float, float]]:
        """The inputs at which it may be put together: the middle of both ranges first."""
        ranges = (self.design.range, self.design.second_range)
        first, second = ([(low + high) / 2, low, high] for low, high in ranges)
        return list(dict.fromkeys(itertools.product(first, second)))

    def bench(self) -> Bench:
        poses = [self.frames(inputs) for inputs in self.bench_poses]
        return Bench(
            self.arrangement.rig, {link: np.array([pose[link] for pose in poses]) for link in poses[0]}
        )

    @property
    def _tilts(self) -> dict[str, float]:
        return {tilt.ball.name: tilt.angle for fitted in self.arrangement.rods for tilt in fitted.tilts}

    @cached_property
    def _rod_setting(self) -> OutputShift:
        return output_shift(self.design, self.arrangement.rig.rod_end.length_step / 2)

    def _pair(self, inputs: Any) -> tuple[float, float]:
        """Each defaults to the start of its range."""
        loops = Loops(self.design)
        first, second = None, None
        if inputs is not None:
            first, second = checks.series("the inputs", inputs, "two numbers", 2)

        def within(name: str, value: object, ends: tuple[float, float], unit: str) -> float:
            return ends[0] if value is None else checks.number(name, value, *ends, unit)

        return (
            within("the input", first, self.design.range, "°"),
            within(f"the {loops.second_name}", second, self.design.second_range, loops.second_unit),
        )


def spatial_build(design: Spatial, shop: Shop, duty: Duty | None) -> SpatialBuild:
    if construction_of(shop).prints:
        raise InputError(
            "Use the sleeved construction, whose plates stl writes as meshes: only a planar kit is printed."
        )
    construction_of(shop).require_spatial()
    planar_only = {
        "rpm": duty and duty.rpm,
        "load": duty and duty.load,
        "duty": duty and not is_short(duty),
        "pins": shop.pins,
        "bearings": shop.bearings,
        "edits": edits_of(design),
        "link_width": shop.link_width,
        "drive": shop.drive != "handle",
    }
    if given := [name for name, value in planar_only.items() if value]:
        raise InputError(f"Leave out {' and '.join(given)}: only a planar kit takes that.")
    try:
        return _built(design, shop)
    except ObstacleError as obstacle:
        raise refusal(obstacle, design, shop, _built) from None


def _built(design: Spatial, shop: Shop) -> SpatialBuild:
    arrangement = arranged(design, shop)
    build = SpatialBuild(design, shop, _pieces(arrangement.rig), arrangement)
    if shop.sheet:
        require_cuttable(build.cut_parts, shop)
    return build


def _pieces(rig: Rig) -> tuple[Piece, ...]:
    pieces = [
        Piece(board.title, board.part(), board.link, 0j, 0.0, mount=board.frame) for board in rig.boards
    ]
    hardware = [
        (fitment, skewer.frame, item)
        for fitment in rig.fitments
        for skewer in fitment.skewers
        for item in skewer.items
    ]
    names = numbered([item.part for _, _, item in hardware], [board.title for board in rig.boards])
    for (fitment, frame, item), (name, part) in zip(hardware, names, strict=True):
        pieces.append(item.as_piece(name, part, fitment.link, 0j, fitment.title)._replace(mount=frame))
    return tuple(pieces)
