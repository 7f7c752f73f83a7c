"""How the bays of a crankshaft differ, so that each step of phase goes in at its own place only.

Equal steps need nothing: their shafts are alike. Where they differ, joints are given a `code`, and plates of
one code take only the hardware of that code. A thin part would go in a wide hole, but a wide one is then left over.

A printed or a turned crank pin has ends that can be shaped. So each bay has a code, which passes from the
drive through crank, pin, web and shaft. A screw can pass nothing on. So with cut plates each step has a code,
which ties its web to a journal and so to a frame, and an index post between each two frames fixes their order.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

import numpy as np
import shapely

from linksynth.kinematics.chain import FRAME

from ..constructions.joint import Joint, Place, Purpose
from ..parts.attached import Attached
from ..parts.pieces import Piece
from ..shop.shop import size_of
from ..shop.stock import CLEAR
from .bay import crank_pin, main_shafts
from .layout import Hole, Layout
from .own_frame import Footing
from .stack import Stack

AnyJoint = TypeVar("AnyJoint", bound=Joint)


def cap_phase(phases: Sequence[float]) -> float:
    """The first step once more. The last web is then no new part, which could be taken for another."""
    return phases[-1] + phases[:2][-1] - phases[0]


@dataclass(frozen=True, eq=False)
class Keying:
    stack: Stack
    pieces: Sequence[Piece]  # of the one bay that was stacked
    phases: Sequence[float]
    _layouts: dict[object, Layout] = field(default_factory=dict)

    @cached_property
    def leads(self) -> list[float]:
        """From each crank to the next, counter-clockwise, and then to the cap."""
        sense = self.stack.plan.sweep.chain.sense
        onward = itertools.pairwise([*self.phases, cap_phase(self.phases)])
        return [round(sense * (ahead - own) % 360, 6) % 360 for own, ahead in onward]

    @property
    def steps(self) -> list[float]:
        """The leads that differ."""
        return list(dict.fromkeys(self.leads))

    @property
    def is_handed(self) -> bool:
        """Whether a shaft differs from its mirror image. One of flat plates and screws never does."""
        return self._pin.codes > 1

    @cached_property
    def is_coded(self) -> bool:
        if len(self.steps) == 1:
            return False
        if self.is_handed:
            return len(self.phases) <= self._pin.codes
        return bool(self.index_posts)

    @property
    def needs_names(self) -> bool:
        """Whether a crank taken for a web would spoil a phase. Straight screws pass two cranks as well as one."""
        return not self.is_handed and any(self.leads)

    @property
    def may_be_mirrored(self) -> bool:
        """Whether a shaft with all its plates face down would go together, at another phase."""
        return not self.is_handed and any(lead % 180 for lead in self.leads)

    @property
    def may_be_exchanged(self) -> bool:
        return len(self.steps) > 1 and not self.is_coded

    def warnings(self) -> Iterator[str]:
        if self.may_be_exchanged:
            if self.is_handed:
                cause = f"a crank pin of this size can be shaped for {self._pin.codes} bays at most"
            elif len(self.steps) > self.most_steps:
                cause = f"a shaft of this size can be shaped for {self.most_steps} different steps at most"
            else:
                cause = "the frames have no sure place for the posts that would fix their order"
            remedy = "Space the phases evenly, or keep the numbered parts in order"
            yield f"{remedy}: they fit in other bays, since {cause}."
        if self.needs_names and not self.stack.plan.shop.marks:
            yield (
                "Turn the shop's marks on, or write its name on the top of each plate before it leaves the sheet: "
                "a crank taken for a web, or a shaft with its plates face down, can set the wrong phase."
            )

    @property
    def most_steps(self) -> int:
        return main_shafts(self.stack.layout)[0].codes

    @cached_property
    def index_posts(self) -> dict[int, Joint]:
        """By bay. The first needs none: its frame is the one that is left over."""
        layout = self.stack.layout
        if self.is_handed or not 1 < len(self.steps) <= self.most_steps or not layout.bay:
            return {}
        spots, size = self._free_spots(len(self.phases) - 1), size_of(layout.shop)
        places = (
            Place(Purpose.POST, f"index{bay + 1}", FRAME, at, (FRAME, layout.bay.end_frame), (), size)
            for bay, at in enumerate(spots, 1)
        )
        return dict(enumerate(map(layout.construction.joint, places), 1))

    def layout(self, bay: int) -> Layout:
        """With this bay's own shafts, crank pin and index holes. Its end frame serves the last bay only."""
        plain = self.stack.layout
        first, onward = main_shafts(plain)
        # A keyway that points at the crank pin is the same on a plate that is turned over.
        throw = self._pin.centre - first.centre
        aim = throw / abs(throw)
        own = {
            first: replace(first, code=self._code(bay), aim=aim),
            self._pin: replace(self._pin, code=self._code(bay) * self.is_handed),
            onward: replace(onward, code=self._code(bay + 1), aim=aim, lead=self.leads[bay]),
        }
        holes = self._index_holes(bay)
        if (key := (*own.values(), *holes)) not in self._layouts:
            joints = tuple(own.get(joint, joint) for joint in plain.joints)
            self._layouts[key] = replace(plain, joints=joints, spare_holes=(*plain.spare_holes, *holes))
        return self._layouts[key]

    def weakest(self, joint: AnyJoint) -> AnyJoint:
        """A main shaft or the crank pin with the highest code, which thins it most. Any other joint as it is."""
        layout = self.stack.layout
        is_keyed = layout.bay and joint in (self._pin, *main_shafts(layout))
        return replace(joint, code=self._code(len(self.phases) - 1)) if is_keyed else joint

    @cached_property
    def _pin(self) -> Joint:
        pin = crank_pin(self.stack.layout)
        assert pin
        return pin

    def _code(self, bay: int) -> int:
        """Of the shaft that turns this bay's crank. Those of the drive and the cap are plain."""
        if not self.is_coded or not 0 < bay < len(self.phases):
            return 0
        return bay if self.is_handed else self.steps.index(self.leads[bay - 1])

    def _index_holes(self, bay: int) -> list[Hole]:
        posts, frames = self.index_posts, self.stack.layout.frames
        wanted = [(bay - 1, frames[0]), (bay, frames[0]), (bay, frames[-1])]
        # They lie inside the outline, which stays that of every frame.
        return [
            hole._replace(boss=0)
            for n, frame in wanted
            if n in posts
            for hole in self.stack.layout.holes_of(posts[n])
            if hole.plate == frame
        ]

    def _free_spots(self, count: int) -> list[complex]:
        """So many, inside the frames and as near the through posts as can be; or none."""
        layout = self.stack.layout
        # The user's solids and a spring have been checked against the stacked bay alone.
        if layout.spring or any(isinstance(piece.part, Attached) for piece in self.pieces):
            return []
        site = Footing(layout, None)
        faces = shapely.intersection_all([layout.profiles[frame].face for frame in layout.frames])
        room, apart = faces.buffer(-site.reach), 2 * site.reach + CLEAR
        left, bottom, right, top = faces.bounds
        spots = (np.linspace(left, right, 80) + 1j * np.linspace(bottom, top, 80)[:, None]).ravel()
        spots = spots[shapely.contains_xy(room, spots.real, spots.imag)]
        spots = spots[~shapely.contains_xy(_swept(layout), spots.real, spots.imag)]
        posts = np.array([post.centre for post in layout.having(Purpose.POST) if FRAME in post.hosts])
        chosen: list[complex] = []
        for at in spots[np.abs(spots[:, None] - posts).min(axis=1).argsort(kind="stable")].tolist():
            if all(abs(at - other) >= apart for other in chosen) and not site.obstacle(at, []):
                chosen.append(at)
                if len(chosen) == count:
                    return chosen
        return []


def _swept(layout: Layout) -> shapely.Geometry:
    moving = (plate for plate in layout.plates.values() if plate.role != "frame")
    return shapely.union_all([layout.sweep.region(layout.profiles[p.name], p.link, FRAME) for p in moving])
