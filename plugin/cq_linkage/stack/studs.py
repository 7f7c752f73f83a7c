"""Stand a slide on two studs, far enough apart that it cannot jam."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import shapely

from linksynth.errors import InfeasibleError
from linksynth.kinematics.chain import FRAME
from linksynth.kinematics.drives import PushedSlide
from linksynth.kinematics.dyads import Pose
from linksynth.kinematics.jet import Floats, Points, Value

from ..constructions.joint import Joint, Place, Purpose
from ..parts.profile import xy
from ..shop.shop import size_of
from ..shop.stock import CLEAR
from .bay import crank_pin
from .jam import FRICTION, MOST_JAM, Drive
from .layout import PUSH, Hole, Layout, Slide, load_hole
from .plates import Runner

MOST_OPTIONS = 12
# Above the bits for the plates that pass over a stud: the slide itself passes over a bay's crank pin.
OVER_CRANK_PIN = 1 << 62


def with_studs(layout: Layout, runner: Runner) -> Iterator[Layout]:
    """The layout with this slide on studs, in several ways, the most compact first."""
    site = Way(layout, runner)
    options = site.options()
    if not options and runner.on_line:
        raise InfeasibleError(
            f"Push {runner.slide} nearer its line, and more squarely: on any studs there, friction would jam it."
        )
    if not options:
        raise InfeasibleError(
            f"Improve the angle at which {runner.slide} is pushed: on any studs, friction would jam it."
        )
    return (site.built(*pair) for pair in options)


class _Pair(NamedTuple):
    """Two studs, in the coordinates of their guide."""

    cost: float
    first: complex
    second: complex


class Way:
    """One sliding joint, in the coordinates of its guide on the carrier."""

    def __init__(self, layout: Layout, runner: Runner) -> None:
        self.layout, self.runner, self.sweep = layout, runner, layout.sweep
        self.size, self.room = size_of(layout.shop), layout.construction.room
        self.carrier, self.slide = (layout.plates[name].link for name in (runner.carrier, runner.slide))
        self.line: Pose = self.sweep.chain.links[self.carrier][runner.guide]
        self.own_line: Pose = self.sweep.chain.links[self.slide][runner.guide]
        # How far the slide's guide has moved along the carrier's, at each pose.
        self.shift = self._seen(self.own_line.origin, self.slide).real
        self.stroke = float(np.ptp(self.shift))
        self.drive = self._drive()

    def _seen(self, point: Value, link: str) -> Points:
        return np.asarray(self.line.local(self.sweep.path(point, link, self.carrier)))

    @property
    def _is_pushed(self) -> bool:
        """Whether this slide is the linkage's input."""
        drive = self.sweep.chain.drive
        return isinstance(drive, PushedSlide) and drive.guide == self.runner.guide

    def _drive(self) -> Drive:
        chain = self.sweep.chain
        if isinstance(chain.drive, PushedSlide) and self._is_pushed:
            # The user pushes it squarely. What cocks it is its pin, so the studs keep to that.
            pin = self._seen(chain.drive.pushed_at(chain.links), self.slide)
            return Drive(pin, np.zeros(self.shift.shape), True)
        dyad = next((dyad for dyad in chain.dyads if self.slide in dyad.links), None)
        if dyad is None:
            return self._drive_in_group()
        mine = dyad.links.index(self.slide)
        pins = [chain.locate(self.sweep.poses, name) for name in dyad.joints if not chain.is_guide(name)]
        carrier = self.sweep.poses[self.carrier]
        places = [self.line.local(carrier.local(pin)) for pin in pins]
        if dyad.kind == "RRP":
            rod = places[1] - places[0]
            return Drive(places[1], np.arctan(np.abs(rod.imag / rod.real)), False)
        slant = np.zeros(self.shift.shape)
        if dyad.kind == "RPP" and self.runner.guide == dyad.joints[2]:
            slot = chain.links[self.slide][dyad.joints[1]].axis / self.own_line.axis
            slant += np.arctan(abs(slot.real / slot.imag))
        if dyad.kind == "PRP":
            slot = (
                chain.locate(self.sweep.poses, dyad.joints[2 - 2 * mine]).axis / carrier.axis / self.line.axis
            )
            slant += np.arctan2(np.abs(slot.real), np.abs(slot.imag))
        return Drive(places[mine if dyad.kind == "RPR" else 0], slant, True)

    def _drive_in_group(self) -> Drive:
        """At the slide's first pin, or else its group's: along a rod that ends there, or otherwise squarely."""
        chain, poses = self.sweep.chain, self.sweep.poses
        group = next(group for group in chain.groups if self.slide in group.links)
        pins = [name for name in group.joints if not chain.is_guide(name)]
        pin = min(pins, key=lambda name: name not in chain.links[self.slide])

        def place(name: str) -> Points:
            return np.asarray(self.line.local(poses[self.carrier].local(chain.locate(poses, name))))

        for link in chain.holders[pin]:
            ends = [name for name in chain.links[link] if len(chain.holders[name]) > 1]
            if len(ends) == 2 and link != FRAME and not any(map(chain.is_guide, ends)):
                rod = place(ends[1]) - place(ends[0])
                return Drive(place(pin), np.arctan2(np.abs(rod.imag), np.abs(rod.real)), False)
        return Drive(place(pin), np.zeros(self.shift.shape), True)

    def options(self) -> list[tuple[complex, complex]]:
        """The best pair for each set of plates that pass over the studs."""
        spots = self._spots()
        allowed = self._allowed(spots)
        passing_over, in_front = self._swept(spots, allowed)
        # By the set of plates, which has a bit for each.
        best: dict[int, _Pair] = {}
        for row, free, over_spot in zip(spots, allowed, passing_over, strict=True):
            left, right = self._running_pairs(row, free)
            first, second = row[left], row[right]
            girths = self._girths(first, second)
            over_pair = over_spot[left] | over_spot[right] | self._meets_crank_pin(first, second)
            for plates in np.unique(over_pair).tolist():
                n = np.where(over_pair == plates, girths, np.inf).argmin()
                # A stud under a moving plate makes the stack taller, if it stacks at all.
                cost = float(girths[n]) * (1 + 0.2 * (plates & in_front).bit_count())
                if plates not in best or cost < best[plates].cost:
                    best[plates] = _Pair(cost, complex(first[n]), complex(second[n]))
        cheapest = sorted(best, key=lambda plates: best[plates].cost)
        clearest = sorted(cheapest, key=int.bit_count)[:2]
        chosen = dict.fromkeys(cheapest[: MOST_OPTIONS - 2] + clearest)
        return [(best[plates].first, best[plates].second) for plates in chosen]

    def _meets_crank_pin(self, first: Points, second: Points) -> Any:
        """Whether the slots of each pair do. That pin spans its bay, so no level is free of it."""
        pin = crank_pin(self.layout)
        if not pin or self.carrier != FRAME:
            return 0
        path = self._seen(pin.centre, pin.link)[::10, None]
        nearest = np.clip(path.real, first.real - self.stroke, second.real + self.stroke) + 1j * first.imag
        # A slot's rail widens with its length.
        return OVER_CRANK_PIN * (np.abs(nearest - path).min(axis=0) < self.room.spacing + self.stroke / 8)

    def _running_pairs(self, row: Points, free: Any) -> tuple[Any, Any]:
        """The pairs of free spots in a row whose slots stay apart, and on which the slide does not jam."""
        left, right = np.triu_indices(len(row), 1)
        apart = (row[right] - row[left]).real >= self.stroke + self.room.spacing
        possible = free[left] & free[right] & apart
        left, right = left[possible], right[possible]
        # Some 60 poses are enough to choose by, with a little in hand for those between.
        every = max(1, len(self.shift) // 60)
        rough = self.drive._replace(at=self.drive.at[::every], slant=self.drive.slant[::every])
        # No distance between the studs takes away the friction of a steeply pushed slide.
        unavoidable = FRICTION * self.drive.side(FRICTION).max()
        most = min(max(MOST_JAM, unavoidable + 0.15), 0.9)
        # The spots are evenly spaced, so all pairs whose numbers have one sum have one midpoint.
        least = rough.least_distance(np.linspace(row[0], row[-1], 2 * len(row) - 1), most - 0.003)
        runs = (row[right] - row[left]).real >= least[left + right]
        return left[runs], right[runs]

    def _girths(self, first: Points, second: Points) -> Floats:
        """How large each pair of studs makes the slide, and with half the weight its carrier."""
        on_slide = self._ends(self.runner.slide, self.own_line) + self.shift.mean()
        on_carrier = self._ends(self.runner.carrier, self.line)
        slide = _girth(on_slide, first - self.stroke / 2, second + self.stroke / 2)
        return slide + _girth(on_carrier, first, second) / 2

    def _spots(self) -> Points:
        """Where a stud might stand: rows along the guide, across the driving pin's travel."""
        at, spacing = self.drive.at, self.room.spacing
        across = float(np.ptp(at.imag))
        reach = 1.5 * (across + self.stroke) + max(6 * spacing, 0.7 * self.sweep.chain.size)
        middle = complex(at.real.min() + at.real.max(), at.imag.min() + at.imag.max()) / 2
        beside = max(across / 8, 1.01 * spacing) * np.array([0, 1, -1, 2, -2, 3, -3, 5, -5])
        if self.runner.on_line:
            # A push from beside the line cocks the slide, so its studs must be further apart.
            reach += 2 * abs(middle.imag)
            middle, beside = complex(middle.real), np.zeros(1)
        step = max(spacing / 3, reach / 45)
        along = step * np.arange(-(reach // step), reach // step + 1)
        return np.asarray(middle + along + 1j * beside[:, None])

    def _ends(self, plate: str, line: Pose) -> Points:
        ends = [end for hole in self.layout.holes[plate] for end in (hole.start, hole.end)]
        return np.asarray(line.local(np.array(ends or [line.origin])))

    def _clear(self, shapes: Any, holes: list[Hole], line: Pose) -> Any:
        free = np.ones(np.shape(shapes), bool)
        for hole in holes:
            track = shapely.LineString(xy(line.local(np.array([hole.start, hole.end]))))
            need = max(self.room.spacing, hole.diameter / 2 + 2 * self.room.boss)
            free &= shapely.distance(shapes, track.convex_hull) >= need
        return free

    def _allowed(self, spots: Points) -> Any:
        """Whether a stud is clear of the carrier's holes, and its slot of the slide's."""
        holes = self.layout.holes
        slots = shapely.linestrings(xy(spots[..., None] - [self.shift.min(), self.shift.max()]))
        on_carrier = self._clear(shapely.points(xy(spots)), holes[self.runner.carrier], self.line)
        return on_carrier & self._clear(slots, holes[self.runner.slide], self.own_line)

    def _swept(self, spots: Points, allowed: Any) -> tuple[Any, int]:
        """For each allowed spot, a bit for each plate that passes over it; and the bits of those in front."""
        places, reach = self.line.world(spots[allowed]), self.room.radius + CLEAR + 0.5
        masks, in_front = np.zeros(spots.shape, np.int64), 0
        others = [p for p in self.layout.plates.values() if p.link not in (self.carrier, self.slide)]
        for n, plate in enumerate(p for p in others if p.name in self.layout.profiles):
            covered = self.sweep.covers(
                self.layout.profiles[plate.name], plate.link, self.carrier, places, reach
            )
            bit = 1 << min(n, 61)
            masks[allowed] |= covered * bit
            in_front |= 0 if plate.stage < 0 else bit
        return masks, in_front

    def built(self, first: complex, second: complex) -> Layout:
        layout, (_, carrier, slide, _) = self.layout, self.runner
        count = 2 * len(layout.slides)
        centres = {f"S{count + 1}": self.line.world(first), f"S{count + 2}": self.line.world(second)}
        places = [
            Place(Purpose.STUD, name, self.carrier, at, (carrier,), (slide,), self.size)
            for name, at in centres.items()
        ]
        return self.carried_by(tuple(map(layout.construction.joint, places)), first, second)

    def carried_by(self, studs: tuple[Joint, ...], first: complex, second: complex) -> Layout:
        """The layout with the slide on these, which stand at two spots, and with a hole for its load."""
        layout, (guide, _, slide, _) = self.layout, self.runner
        record = Slide(slide, guide, studs, self.drive, (first, second))
        layout = replace(layout, joints=layout.joints + studs, slides=(*layout.slides, record))
        bore = layout.construction.spare_bore(self.size)
        load = load_hole(
            slide, self._load_point(layout, first, second), bore, PUSH if self._is_pushed else "load"
        )
        return replace(layout, spare_holes=(*layout.spare_holes, load))

    def _load_point(self, layout: Layout, first: complex, second: complex) -> complex:
        """On the studs' line, where a load does not cock the slide; if it can be, where nothing passes."""
        middle = (first + second) / 2 - (self.shift.min() + self.shift.max()) / 2
        own = self._ends(self.runner.slide, self.own_line)
        reach = np.abs(own - middle).max() + abs(second - first) + self.stroke + 4 * self.room.spacing
        steps = np.linspace(0, reach, 400)
        spots = middle + np.stack([steps, -steps], axis=1).ravel()
        free = self._clear(shapely.points(xy(spots)), layout.holes[self.runner.slide], self.own_line)
        places = self.own_line.world(spots[free])
        others = [p for p in layout.plates.values() if p.role in ("link", "eye") and p.link != self.slide]
        # The nearest come first, and one of the first few is mostly clear.
        for batch in np.split(places, [1, 20, 100]):
            clear = batch
            for plate in (p for p in others if p.name in layout.profiles):
                profile = layout.profiles[plate.name]
                clear = clear[~self.sweep.covers(profile, plate.link, self.slide, clear, self.room.boss)]
            if clear.size:
                return complex(clear[0])
        return complex(places[0])


def _girth(points: Points, first: Points, second: Points) -> Floats:
    """The length plus the width of the box round some points and each pair of studs."""
    length = np.maximum(points.real.max(), second.real) - np.minimum(points.real.min(), first.real)
    width = np.maximum(points.imag.max(), first.imag) - np.minimum(points.imag.min(), first.imag)
    # A line through the middle is the fairest to the slide, so it wins a tie.
    return np.asarray(length + width + 1e-3 * np.abs(first.imag - points.imag.mean()))
