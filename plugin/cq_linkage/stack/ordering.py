"""The search for an order of plates in which no two bodies that clash in plan share a level.

"X below Y" is a set of bounds, level[j] - level[i] >= gap. A matrix holds their longest paths, and
its column maxima are the lowest levels that meet them. The search takes a clash that those levels
violate and branches on which body is below; when none is left, on which end of a pin has the nut.
It looks for the least height plus length of pins, since short pins are stiff.
"""

import itertools
from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linksynth.errors import InfeasibleError
from linksynth.kinematics.jet import Floats
from linksynth.words import capitalised

from ..constructions.joint import Joint, Purpose, Tiers
from .bracket import motor_of
from .clashes import bodies_of, clashes_of, over_joint
from .layout import Layout

MOST_NODES = 4000
# How many more nodes are spent on a better stack once there is one.
PATIENCE = 250
# A mirrored bay has many orders that cost the same, and each is slower to try.
BAY_PATIENCE = 60

# The columns of a reach: the levels that a body takes beyond its plates.
BELOW, ABOVE = 0, 1

# For each joint's body, whether its nut is on top.
Nuts = dict[int, bool]


class NoOrderError(InfeasibleError):
    """`pairs` are the bodies that were most in each other's way: the first passes over the second."""

    def __init__(self, pairs: tuple[tuple[str, str], ...], gave_up: bool) -> None:
        super().__init__(pairs, gave_up)
        self.pairs, self.gave_up = pairs, gave_up

    @property
    def verdict(self) -> str:
        return "no order of levels was found that avoids" if self.gave_up else "no order of levels avoids"

    @property
    def clashes(self) -> str:
        named = [f"{first} with {second}" for first, second in self.pairs]
        return f"{self.verdict} the clash of {', and of '.join(named or ['its plates'])}."

    def __str__(self) -> str:
        return capitalised(self.clashes)


class Levels(NamedTuple):
    of: dict[str, int]  # with the first frame at 0
    nut_up: dict[Joint, bool]


def levels_beyond(joint: Joint, tiers: Tiers, levels: Mapping[str, int], nut_up: bool) -> tuple[int, int]:
    """How many levels the hardware takes below the joint's lowest plate, and above its highest."""
    items = joint.items(tiers, levels, nut_up)
    below = min(levels.values()) * tiers.pitch - min(item.z for item in items)
    above = max(item.top for item in items) - max(levels.values()) * tiers.pitch - tiers.thickness
    return tiers.levels_for(max(below, 0)), tiers.levels_for(max(above, 0))


class Ordering:
    def __init__(self, layout: Layout, in_front: Mapping[Joint, int] | None = None) -> None:
        """`in_front` has levels to keep free beyond a joint, however short its own screws are."""
        self.layout = layout
        self.names = list(layout.plates)
        self.bodies = bodies_of(layout)
        self.first, self.second, self.gap = np.array(clashes_of(layout, self.bodies)).T
        # Each body's plates, with the first repeated to fill the row.
        rows = [[self.names.index(plate) for plate in body.plates] for body in self.bodies]
        most = max(map(len, rows))
        self.members = np.array([row + row[:1] * (most - len(row)) for row in rows])
        self.joints = {n: b.joint for n, b in enumerate(self.bodies) if b.joint and not b.thrust}
        self.knobs = [n for n, j in self.joints.items() if j.purpose is Purpose.KNOB]
        thrusts = (
            b.joint.thrust_levels(layout.tiers) if b.joint and b.thrust else (0, 0) for b in self.bodies
        )
        self.least = np.array(list(thrusts), float)
        for n, joint in self.joints.items():
            self.least[n] = [layout.tiers.levels_for(end) for end in joint.least_protrusions]
        self.kept = np.zeros_like(self.least)
        for n, joint in self.joints.items():
            self.kept[n, ABOVE] = (in_front or {}).get(joint, 0)
        if layout.actuator:
            self.least[[body.is_actuator for body in self.bodies]] = layout.actuator.levels_beside(
                layout.tiers
            )
        for pin in layout.hung_in_bay:
            self._keep_off_frame(pin, (in_front or {}).get(pin, 0))
        self.reaches: dict[tuple[int, bool, tuple[float, ...]], tuple[int, int]] = {}
        self.best: tuple[float, Floats, Nuts] | None = None
        self.nodes_left = MOST_NODES
        self.blamed: Counter[int] = Counter()

    def _keep_off_frame(self, pin: Joint, levels: int) -> None:
        """The same pin of the bay behind stands so many levels out of this bay's first frame."""
        layout = self.layout
        for n in np.flatnonzero(self.first == 0):
            body = self.bodies[self.second[n]]
            is_in_bay = all(layout.plates[plate].stage >= 0 for plate in body.plates)
            if is_in_bay and over_joint(layout, body, pin):
                shares_gap = bool(body.joint) and layout.tiers.overhang > 0
                self.gap[n] = max(self.gap[n], 1 + levels + shares_gap)

    def run(self) -> tuple[Floats, Nuts]:
        pending: list[tuple[Floats, Nuts]] = [(self._frames_in_order(), self._set_nuts())]
        while pending and self.nodes_left > 0:
            self.nodes_left -= 1
            pending += reversed(self._branches(*pending.pop()))
        if self.best is None:
            raise NoOrderError(self._most_blamed(), gave_up=bool(pending))
        _, levels, nuts = self.best
        return levels, nuts

    def _set_nuts(self) -> Nuts:
        """Those whose end is no choice. A bay is built from the back, and its web comes ready on its shaft."""
        nuts = dict.fromkeys(self.knobs, False)
        if bay := self.layout.bay:
            nuts |= {n: j.purpose is Purpose.PIN for n, j in self.joints.items() if bay.web in j.hosts}
        return nuts | {n: True for n, j in self.joints.items() if j in self.layout.hung_in_bay}

    def named(self, levels: Floats, nuts: Nuts) -> Levels:
        base = levels[self.names.index(self.layout.frames[0])]
        return Levels(
            {name: int(level - base) for name, level in zip(self.names, levels, strict=True)},
            {self.joints[n]: up for n, up in nuts.items()},
        )

    def overlook(self, bodies: list[int]) -> None:
        kept = ~(np.isin(self.first, bodies) | np.isin(self.second, bodies))
        self.first, self.second, self.gap = self.first[kept], self.second[kept], self.gap[kept]

    def may_succeed(self) -> bool:
        """False only if no order would do, even with every screw as short as it can be."""
        pending = [self._frames_in_order()]
        for _ in range(MOST_NODES):
            bounds = pending.pop()
            violated = self._violated(bounds.max(axis=0), self.least)
            if not violated.size:
                return True
            pending += self._cures(bounds, self.least, violated)
            if not pending:
                return False
        return True

    @property
    def _sided(self) -> list[Joint]:
        """The joints whose plates have a set order: shafts, a bay's crank pin, and carriages on their rails."""
        return [
            j
            for j in self.layout.joints
            if j.purpose is Purpose.SHAFT or j.anchor is not None or (j.riders and len(j.hosts) > 1)
        ]

    def _frames_in_order(self) -> Floats:
        """Each stage between its frames, and each bore between its shaft's plates."""
        bounds = np.where(np.eye(len(self.names), dtype=bool), 0.0, -np.inf)
        plates = self.layout.plates.values()
        order = []
        for plate in plates:
            for stage, frame in enumerate(self.layout.frames):
                if frame != plate.name:
                    order.append((frame, plate.name, 1) if stage <= plate.stage else (plate.name, frame, 1))
        motors = [plate.name for plate in plates if plate.role == "motor"]
        handles = [plate.name for plate in plates if plate.role == "handle"]
        order += [(motor, handle, 1) for motor in motors for handle in handles]
        if (bracket := self.layout.bracket) and (own := motor_of(self.layout)):
            # Its shaft reaches just so far, so the bound holds both ways.
            reach = own.levels(self.layout.tiers)
            order += [(bracket, motors[0], reach), (motors[0], bracket, -reach)]
        order += [(one, other, 0) for one, other in itertools.permutations(self.layout.eyes, 2)]
        for joint in self._sided:
            behind, in_front = joint.host_levels(self.layout.tiers)
            order += [(lower, rider, behind) for lower in joint.hosts[:-1] for rider in joint.riders]
            order += [(rider, joint.hosts[-1], in_front) for rider in joint.riders]
        for lower, upper, gap in order:
            # A plate's body has the plate's own number.
            bounds = self._below(bounds, self.names.index(lower), self.names.index(upper), gap)
        return bounds

    def _below(self, bounds: Floats, lower: int, upper: int, gap: float) -> Floats:
        """The bounds with one more: every plate of body `lower` is `gap` under every plate of `upper`."""
        up_to_lower = bounds[:, self.members[lower]].max(axis=1)
        on_from_upper = bounds[self.members[upper]].max(axis=0)
        return np.asarray(np.maximum(bounds, up_to_lower[:, None] + gap + on_from_upper))

    def _branches(self, bounds: Floats, nuts: Nuts) -> list[tuple[Floats, Nuts]]:
        """Follow every forced step from here, and return the choices that are left, best first."""
        while not self.best or self._bound(bounds) < self.best[0]:
            levels = bounds.max(axis=0)
            reach = self._reach(levels, nuts)
            violated = self._violated(levels, reach)
            if not violated.size:
                return self._with_next_nut(bounds, levels, nuts)
            options = self._cures(bounds, reach, violated)
            if len(options) != 1:
                return [(option, nuts) for option in sorted(options, key=self._bound)]
            bounds = options[0]
        return []

    def _cures(self, bounds: Floats, reach: Floats, violated: NDArray[np.intp]) -> list[Floats]:
        """The bounds after each way to cure the clash that has the fewest ways."""
        # A column for each clash. Row 0 puts its first body below, and row 1 its second.
        lower = np.stack([self.first[violated], self.second[violated]])
        upper = lower[::-1]
        gaps = self.gap[violated] + reach[lower, ABOVE] + reach[upper, BELOW]
        between_bodies = bounds[self.members].max(axis=1)[:, self.members].max(axis=2)
        is_consistent = between_bodies[upper, lower] + gaps <= 0
        # A knob is held by a hand, so nothing may lie beyond it.
        cures = is_consistent & ~np.isin(upper, self.knobs)
        clash = int(cures.sum(axis=0).argmin())
        ways = np.flatnonzero(cures[:, clash])
        if not ways.size:
            self.blamed.update(violated[~cures.any(axis=0)].tolist())
        return [self._below(bounds, lower[way, clash], upper[way, clash], gaps[way, clash]) for way in ways]

    def _with_next_nut(self, bounds: Floats, levels: Floats, nuts: Nuts) -> list[tuple[Floats, Nuts]]:
        """Put each nut where it is in nothing's way. Branch on one that is in the way at both ends."""
        fitted, reach, heights = dict(nuts), self._reach(levels, nuts), self._heights(levels)
        for n in self.joints:
            if n in fitted:
                continue
            for up in (True, False):
                reach[n] = np.maximum(self._screw_reach(n, up, heights[n]), self.kept[n])
                if not self._violated(levels, reach).size:
                    fitted[n] = up
                    break
            else:
                return [(bounds, nuts | {n: end}) for end in (True, False)]
        levels = self._shortened(levels, fitted)
        if not self.best:
            self.nodes_left = BAY_PATIENCE if self.layout.bay else PATIENCE
        if not self.best or self._cost(levels) < self.best[0]:
            self.best = self._cost(levels), levels, fitted
        return []

    def _shortened(self, levels: Floats, nuts: Nuts) -> Floats:
        """The lowest levels leave some plates far from their pins' others. Move those up."""
        frames = [self.names.index(frame) for frame in self.layout.frames]
        for _ in range(2):
            before = levels
            for n in self._movable:
                ceiling = min((levels[f] for f in frames if levels[f] > levels[n]), default=levels.max() + 1)
                # The first row is the plate where it is.
                moves = np.where(np.arange(len(levels)) == n, np.arange(levels[n], ceiling)[:, None], levels)
                own = moves[:, self.members.T]
                low, high = own.min(axis=1), own.max(axis=1)
                costs = np.ptp(moves, axis=1) + (high - low).sum(axis=1)
                cheaper = np.flatnonzero(costs < costs[0])
                for row in cheaper[np.argsort(costs[cheaper], kind="stable")]:
                    if self.is_clear(moves[row], nuts):
                        levels = moves[row]
                        break
            if levels is before:
                break
        return levels

    @cached_property
    def _movable(self) -> list[int]:
        keyed = {plate for joint in self._sided for plate in joint.plates}
        plates = enumerate(self.layout.plates.values())
        return [n for n, plate in plates if plate.role == "link" and plate.name not in keyed]

    def is_clear(self, levels: Floats, nuts: Nuts) -> bool:
        return not self._violated(levels, self._reach(levels, nuts)).size

    def _violated(self, levels: Floats, reach: Floats) -> NDArray[np.intp]:
        own = levels[self.members]
        low = own.min(axis=1) - reach[:, BELOW]
        high = own.max(axis=1) + reach[:, ABOVE]
        low[self.knobs] = -np.inf
        apart = np.maximum(low[self.second] - high[self.first], low[self.first] - high[self.second])
        return np.flatnonzero(apart < self.gap)

    def _reach(self, levels: Floats, nuts: Nuts) -> Floats:
        """The levels that each body takes below and above its plates: from its real screw, once known."""
        reach, heights = self.least.copy(), self._heights(levels)
        if nuts:
            reach[list(nuts)] = [self._screw_reach(n, up, heights[n]) for n, up in nuts.items()]
        return np.asarray(np.maximum(reach, self.kept))

    def _heights(self, levels: Floats) -> list[tuple[float, ...]]:
        """Of each body's plates, above its lowest."""
        own = levels[self.members]
        return list(map(tuple, (own - own.min(axis=1, keepdims=True)).tolist()))

    def _screw_reach(self, n: int, up: bool, heights: tuple[float, ...]) -> tuple[int, int]:
        if (n, up, heights) not in self.reaches:
            joint = self.joints[n]
            at = {plate: int(level) for plate, level in zip(joint.plates, heights, strict=False)}
            # While two of its plates share a level, it has no screw yet.
            has_screw = len(set(at.values())) == len(at)
            reach = levels_beyond(joint, self.layout.tiers, at, up) if has_screw else tuple(self.least[n])
            self.reaches[n, up, heights] = reach
        return self.reaches[n, up, heights]

    def _cost(self, levels: Floats) -> float:
        return float(np.ptp(levels) + np.ptp(levels[self.members], axis=1).sum())

    def _bound(self, bounds: Floats) -> float:
        """The least cost of any levels that meet these bounds."""
        spans = bounds[self.members[:, :, None], self.members[:, None, :]].max(axis=(1, 2))
        return float(bounds.max() + spans.sum())

    def _most_blamed(self) -> tuple[tuple[str, str], ...]:
        pairs = []
        for n, _ in self.blamed.most_common(3):
            first, second = self.bodies[self.first[n]], self.bodies[self.second[n]]
            # Frames and shafts come first among their kind, and it is the other body that passes.
            if first.joint or first.title in self.layout.frames:
                first, second = second, first
            pairs.append((first.title, second.title))
        return tuple(pairs)
