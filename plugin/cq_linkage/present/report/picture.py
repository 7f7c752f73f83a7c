"""The kit seen from the front: its real outlines, and the poses that move them."""

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from linksynth.kinematics.chain import FRAME
from linksynth.kinematics.dyads import Pose
from linksynth.kinematics.jet import Floats, Points
from linksynth.words import listed

from ...builds.planar import PlanarBuild
from ...constructions.joint import Joint, Purpose
from ...parts.actuator import ActuatorHalf
from ...parts.bought import Bought
from ...parts.cut import Cut
from ...parts.marks import ARROW
from ...parts.roles import Role
from ...stack.bays import in_bay
from ...stack.hooked import Hooked
from ..palette import METAL, colours
from ..paths import loop_path, point, stroke_path
from ..target import Target, ghost_strokes, target_of
from ..turning import needs_arrow, turning_arrow
from .grip import grip_of

# The page moves parts evenly between two stored poses. Halfway, none is further than this from its place, in mm.
STRAY = 0.005


class Silhouette(NamedTuple):
    """A plate, or the hardware of a joint, in its link's coordinates."""

    name: str
    link: str
    z: float
    style: str
    colour: str
    path: str
    arrows: str = ""
    bay: int = 0
    on: str = ""  # for a rail or its carriage, the plate that bears the rail


class Label(NamedTuple):
    text: str
    link: str
    at: str


class Still(NamedTuple):
    """A still picture, with each shape's number, its transform, and whether it is in the background."""

    box: str
    size: float
    shapes: list[tuple[int, str, bool]]
    labels: list[Label]
    ringed: bool = False
    key: Sequence[tuple[Silhouette, str]] = ()  # the paint and the names of the plates that a step is about


class Backdrop(NamedTuple):
    """A task's target, as paths. `plates` has a shape's number and a transform for each ghost of the body."""

    curve: str
    dots: list[str]
    numbers: list[Label]
    ghosts: str
    plates: list[tuple[int, str]]
    words: str


class Picture:
    def __init__(self, build: PlanarBuild) -> None:
        self.build, self.layout = build, build.stack.layout
        self.ends = build.mechanism.ends
        # Each plate of the stacked bay, with its link in every bay.
        self.carried = [
            (name, in_bay(plate.link, n))
            for n in range(len(build.mechanism.phases))
            for name, plate in self.layout.plates.items()
            if not n or plate.link != FRAME
        ]
        self.links = list(dict.fromkeys(link for _, link in self.carried))
        self.grip = grip_of(build)
        self.rims = {name: shape.outline.points(0.2) for name, shape in self.layout.profiles.items()}

    @cached_property
    def shapes(self) -> list[Silhouette]:
        """From the back to the front."""
        # A web is stacked without its phase, so it is shown as the first bay has it.
        made = {piece.name: piece.part for piece in self.build.pieces if piece.is_plate}
        pieces = [piece._replace(part=made.get(piece.name, piece.part)) for piece in self.build.stack.pieces]
        shapes = []
        for piece, colour in zip(pieces, colours(pieces), strict=True):
            part = piece.part
            if isinstance(part, Cut) and piece.is_plate:
                style = "plate" if piece.link != FRAME else "cover" if piece.z > 0 else "frame"
                path = "".join(map(loop_path, part.profile.loops))
                arrows = "".join(stroke_path(key + stroke) for key in part.keys for stroke in ARROW)
                shapes.append(Silhouette(piece.name, piece.link, piece.z, style, colour, path, arrows))
            elif isinstance(part, ActuatorHalf):
                path = "".join(map(loop_path, part.profile.loops))
                shapes.append(Silhouette(piece.name, piece.link, piece.heights[1], "plate", colour, path))
            elif isinstance(part, Bought) and part.role in (Role.RAIL, Role.CARRIAGE):
                path = loop_path(part.layers[0].profile.outline.placed(Pose(piece.at, 1 + 0j)))
                bed = next(joint.riders[0] for joint in self.layout.joints if joint.title == piece.joint)
                shapes.append(Silhouette(piece.joint, piece.link, piece.z, "screw", METAL, path, on=bed))
        for joint in self.layout.joints:
            top = max(piece.z for piece in pieces if piece.joint == joint.title)
            circles = (
                _circle(joint.centre + at, radius) for at in joint.screws for radius in joint.face_radii
            )
            path = "".join(circles)
            shapes.append(Silhouette(joint.title, joint.link, top, "screw", METAL, path))
        return sorted([*shapes, *self._other_bays(shapes)], key=lambda shape: (shape.bay, shape.z))

    def _other_bays(self, first: list[Silhouette]) -> Iterator[Silhouette]:
        """Their moving parts, painted as the first bay's are. The drive and the cap are not repeated."""
        own = {name for name, plate in self.layout.plates.items() if plate.stage == 0}
        own |= {joint.title for joint in self.layout.joints if own.issuperset(joint.plates)}
        for n in range(1, len(self.build.mechanism.phases)):
            for shape in (shape for shape in first if shape.link != FRAME and shape.name in own):
                yield shape._replace(name=in_bay(shape.name, n), link=in_bay(shape.link, n), bay=n)

    @property
    def legend(self) -> list[tuple[Silhouette, str]]:
        """One entry for the plates that are painted alike because they are one link."""
        alike: dict[tuple[str, str], list[Silhouette]] = {}
        for shape in self.shapes:
            if shape.style != "screw" and not shape.bay:
                alike.setdefault((shape.link, shape.style), []).append(shape)
        wall = {FRAME: "your wall"} if self.layout.has_wall else {}
        entries = []
        for (link, _), own in alike.items():
            names = listed([wall.get(shape.name, shape.name) for shape in own])
            entries.append((own[0], names + " (one link)" * (len(own) > 1 and link != FRAME)))
        return entries

    @property
    def plates(self) -> list[tuple[Silhouette, Still]]:
        """Each plate alone, in its own coordinates, with the names of its holes."""
        found = []
        for n, shape in enumerate(self.shapes):
            if shape.style != "screw" and shape.name not in self.layout.eyes and not shape.bay:
                holes = (hole for hole in self.layout.holes[shape.name] if hole.name and hole.role != "mount")
                labels = [Label(hole.name, shape.link, point((hole.start + hole.end) / 2)) for hole in holes]
                found.append(
                    (shape, Still(*box_round(self.rims[shape.name], 0.16), [(n, "", False)], labels))
                )
        return found

    @cached_property
    def angles(self) -> Floats:
        """Close enough together for the page to move the parts evenly from one to the next."""
        angles = self._swept_angles()
        for _ in range(8):
            middles = (angles[1:] + angles[:-1]) / 2
            known, true = self.build.poses(angles), self.build.poses(middles)
            stray = np.zeros(len(middles))
            for name, link in self.carried:
                origin, axis = known[link]
                turned = axis[:-1] * np.exp(0.5j * np.angle(axis[1:] / axis[:-1]))
                guess, rim = Pose((origin[1:] + origin[:-1]) / 2, turned), self.rims[name][:, None]
                stray = np.maximum(stray, np.abs(guess.world(rim) - true[link].world(rim)).max(axis=0))
            if stray.max() <= STRAY or len(angles) > 6000:
                break
            angles = np.union1d(angles, middles[stray > STRAY])
        return angles

    def _swept_angles(self) -> Floats:
        """The stack's own, moved by whole turns into a chart's degrees."""
        angles, (first, last) = self.build.stack.plan.sweep.angles, self.ends
        if self.ends == self.build.mechanism.chain.ends:
            return angles
        moved = np.unique((first + (angles[:-1] - first) % 360).round(6))
        return np.concatenate([[first], moved[(moved > first + 1e-5) & (moved < last - 1e-5)], [last]])

    def motion(self) -> dict[str, Any]:
        """For the page's script: x, y and the continuous angle of each link, at each crank angle."""
        poses = self.build.poses(self.angles)
        columns = (
            (origin.real.round(3), origin.imag.round(3), np.degrees(np.unwrap(np.angle(axis))).round(5))
            for origin, axis in (poses[link] for link in self.links)
        )
        return {
            "angles": self.angles.round(8).tolist(),
            "grip": {
                "link": self.links.index(self.grip.link),
                "x": self.grip.at.real,
                "y": self.grip.at.imag,
            },
            "rocks": bool(self.build.mechanism.chain.range),
            "links": [[(column + 0.0).tolist() for column in own] for own in columns],
            "springs": [self._spring_ends(spring, self.angles) for spring in self.layout.springs],
        }

    def _spring_ends(self, spring: Hooked, angles: Floats) -> dict[str, list[float]]:
        """As the attributes of an SVG line."""
        fixed, moving = (end.round(2) for end in spring.ends(self.build.poses(angles)))
        columns = {"x1": fixed.real, "y1": -fixed.imag, "x2": moving.real, "y2": -moving.imag}
        return {name: (column + 0.0).tolist() for name, column in columns.items()}

    @property
    def springs(self) -> list[dict[str, float]]:
        """The attributes of each one's line, at the start of the motion."""
        start = np.array(self.ends[:1])
        return [
            {name: column[0] for name, column in self._spring_ends(spring, start).items()}
            | {"stroke-width": round(spring.stock.diameter, 1)}
            for spring in self.layout.springs
        ]

    @cached_property
    def whole(self) -> Still:
        """At the start of the motion, in a box that holds all of it."""
        poses = self.build.poses(self.angles[::3])
        swept = [poses[link].world(self.rims[name][:, None]).ravel() for name, link in self.carried]
        start = self.build.poses(np.array(self.ends[0]))
        shapes = [(n, _transform(start[shape.link]), False) for n, shape in enumerate(self.shapes)]
        points = np.concatenate([*swept, self.target_points, self.grip.zero])
        return Still(*box_round(points, 0.05), shapes, [])

    @property
    def pins(self) -> list[tuple[Label, str, str]]:
        """The name of each joint and of the tracer; its link's transform; and the one that sets it upright."""
        chain, layout, start = (
            self.build.mechanism.chain,
            self.layout,
            self.build.poses(np.array(self.ends[0])),
        )
        places = [
            (joint.name, joint.link, joint.centre)
            for joint in layout.joints
            if joint.riders or joint.purpose is Purpose.ANCHOR
            if not (layout.bay and layout.bay.cap in joint.hosts)  # it lies over the first shaft
        ]
        places += [
            (hole.name, layout.plates[hole.plate].link, hole.start)
            for hole in layout.spare_holes
            if hole.name in chain.holders
        ]
        return [
            (
                Label(name, link, point(at)),
                _transform(start[link]),
                f"rotate({np.angle(start[link].axis, deg=True):.3f})",
            )
            for name, link, at in places
        ]

    @property
    def turning(self) -> tuple[str, str] | None:
        """Which way the crank turns: in a word, and as an arrow where it lies halfway through its motion."""
        chain = self.build.mechanism.chain
        if not chain.drive.periodic or not needs_arrow(self.build.mechanism):
            return None
        pose = self.build.poses(np.array(sum(self.ends) / 2))[chain.crank]
        shaft = complex(chain.locate(self.build.poses(np.array(self.ends[0])), chain.pivot))
        plates = (name for name, plate in self.layout.plates.items() if plate.link == chain.crank)
        rim = np.concatenate([pose.world(self.rims[name]) - shaft for name in plates])
        tip = rim[abs(rim).argmax()]
        strokes = turning_arrow(shaft, 0.85 * abs(tip), float(np.angle(tip, deg=True)), chain.clockwise)
        word = "clockwise" if chain.clockwise else "counter-clockwise"
        return word, "".join(stroke_path(stroke.round(2)) for stroke in strokes)

    @cached_property
    def spin(self) -> complex:
        """How the kit is turned."""
        return complex(self.build.poses(np.array(self.ends[0]))[FRAME].axis)

    @cached_property
    def _target(self) -> tuple[Target, list[Points]] | None:
        if guidance := self.build.mechanism.guidance:
            target = target_of(guidance, self.spin)
            return target, ghost_strokes(guidance, target)
        return None

    @property
    def target_points(self) -> Points:
        """All that a picture of the target must hold."""
        if not self._target:
            return np.array([], complex)
        target, ghosts = self._target
        return np.concatenate([target.curve, target.dots, *ghosts])

    @cached_property
    def backdrop(self) -> Backdrop | None:
        if not self._target:
            return None
        target, ghosts = self._target
        body = self.build.mechanism.output.link
        plates = [n for n, shape in enumerate(self.shapes) if (shape.link, shape.style) == (body, "plate")]
        return Backdrop(
            stroke_path(target.curve.round(3)) if len(target.curve) else "",
            [point(at) for at in target.dots.round(3).tolist()],
            [Label(number, FRAME, point(at)) for number, at in target.numbers.items()],
            "".join(stroke_path(stroke.round(3)) for stroke in ghosts),
            [(n, _transform(pose)) for pose in target.ghosts for n in plates[:1]],
            target.words,
        )

    @property
    def traced(self) -> str | None:
        """The point whose path is drawn, in words."""
        output = self.build.mechanism.output
        return f"the {output.name}'s origin" if output.of_origin else self.build.mechanism.traced_point

    @cached_property
    def trace(self) -> tuple[str, str, str] | None:
        """The output point or the coupler point: its name, its whole path, and that over the stretch."""
        mechanism = self.build.mechanism
        name, stretch = self.traced, mechanism.working_stretch
        if name is None:
            return None

        def path(angles: Floats) -> str:
            points = (
                self.spin * mechanism.output(angles) if mechanism.guidance else self.build.path(name, angles)
            )
            return stroke_path(np.round(points, 2))

        return name, path(self.angles), path(np.linspace(stretch[0], sum(stretch), 91)) if stretch else ""

    def around(self, joints: Collection[Joint] = (), plates: Collection[str] = ()) -> Still:
        """At the start of the motion: these plates, or else the whole kit, with a ring at each of the joints."""
        return self.view(plates or self.layout.plates, joints, self.ends[0], fade=bool(joints))

    def view(self, plates: Collection[str], joints: Collection[Joint], angle: float, fade: bool) -> Still:
        """Some of the plates, with a ring at each of these joints. `fade` dims the plates that they do not join."""
        poses, links = self.build.bay_poses(np.array(angle)), self.layout.plates
        joined = {plate for joint in joints for plate in joint.plates}
        in_hand = joined | {joint.title for joint in joints}
        shapes = [
            (n, _transform(poses[shape.link]), fade and shape.name not in in_hand)
            for n, shape in enumerate(self.shapes)
            if not shape.bay and (shape.on if shape.style == "screw" else shape.name) in plates
        ]
        rims = np.concatenate([poses[links[name].link].world(self.rims[name]) for name in plates])
        labels = [Label(j.name, j.link, point(complex(poses[j.link].world(j.centre)))) for j in joints]
        shown = [self.shapes[n] for n, _, _ in shapes]
        key = _key([shape for shape in shown if shape.name in joined])
        return Still(*box_round(rims, 0.12), shapes, labels, ringed=True, key=key)


def _key(plates: Sequence[Silhouette]) -> list[tuple[Silhouette, str]]:
    alike: dict[tuple[str, str], list[Silhouette]] = {}
    for plate in plates:
        alike.setdefault((plate.colour, plate.style), []).append(plate)
    return [(own[0], listed([plate.name for plate in own])) for own in alike.values()]


def _transform(pose: Pose) -> str:
    return f"translate({point(complex(pose.origin))}) rotate({-np.angle(pose.axis, deg=True):.5f})"


def _circle(centre: complex, radius: float) -> str:
    half = f"A{radius:g} {radius:g} 0 0 0 "
    return f"M{point(centre - radius)}{half}{point(centre + radius)}{half}{point(centre - radius)}Z"


def box_round(points: Points, margin: float) -> tuple[str, float]:
    """A viewBox round the points, and its longer side. `margin` is a share of that side."""
    width, height = float(np.ptp(points.real)), float(np.ptp(points.imag))
    room = margin * max(width, height)
    box = points.real.min() - room, -points.imag.max() - room, width + 2 * room, height + 2 * room
    return " ".join(f"{side:.2f}" for side in box), max(box[2:])
