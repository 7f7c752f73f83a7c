"""Stack a linkage: try its layouts until one has an order, and list every piece of it."""

import itertools
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from linksynth import checks
from linksynth.designs.edits import Edit, fixing_of
from linksynth.errors import InfeasibleError
from linksynth.kinematics.chain import FRAME, Chain

from ..constructions.choice import construction_of
from ..constructions.joint import Joint, Purpose
from ..parts.cut import Cut
from ..parts.names import file_names, numbered
from ..parts.pieces import Part, Piece
from ..shop.shop import Shop
from .actuator import require_plain
from .bay import as_bay
from .bracket import MOTOR, motor_items, require_motor_room
from .clashes import require_room, require_webs
from .fixings import with_fixings
from .give_way import with_loads_moved
from .hanging import with_hung
from .layout import CutHoleError, Layout
from .levels import find_levels, other_studs_may_help
from .ordering import Levels, NoOrderError
from .own_frame import with_frame
from .plates import Runner, layouts
from .rails import with_rail
from .studs import with_studs
from .sweep import Sweep

MOST_LAYOUTS = 24
LARGEST = 50_000.0


@dataclass(frozen=True, eq=False)
class Stack:
    """A layout and its levels. The first frame's back face is at z = 0."""

    plan: Layout
    levels: Levels

    @cached_property
    def layout(self) -> Layout:
        return with_frame(self.plan)

    @cached_property
    def pieces(self) -> tuple[Piece, ...]:
        layout, tiers = self.layout, self.plan.tiers
        stems = file_names(layout.plates)
        pieces = [
            Piece(
                name,
                self.plate(name, stems[name], layout),
                plate.link,
                0j,
                self.levels.of[name] * tiers.pitch,
            )
            for name, plate in layout.plates.items()
        ]
        hardware = [*(piece for joint in layout.joints for piece in self.hardware(joint)), *self.motor]
        names = numbered([piece.part for piece in hardware], [*stems, *stems.values()])
        for piece, (name, part) in zip(hardware, names, strict=True):
            pieces.append(piece._replace(name=name, part=part))
        return tuple(pieces)

    def hardware(
        self, joint: Joint, levels: Mapping[str, int] | None = None, nut_up: bool | None = None
    ) -> list[Piece]:
        """A joint's pieces, still without names: by default, as it is stacked."""
        layout, pieces = self.layout, []
        nut_up = self.levels.nut_up.get(joint, True) if nut_up is None else nut_up
        for item in sorted(joint.items(self.plan.tiers, levels or self.levels.of, nut_up), key=lambda i: i.z):
            link = layout.plates[joint.riders[0]].link if item.fixed else joint.link
            centre = layout.anchor(joint) if item.fixed else joint.centre
            pieces.append(item.as_piece("", item.part, link, centre, joint.title))
        return pieces

    @property
    def motor(self) -> list[Piece]:
        """Its pieces, still without names."""
        placed = motor_items(self.layout, self.levels.of)
        return [item.as_piece("", item.part, link, centre, MOTOR) for link, centre, item in placed]

    def pieces_at(self, joint: Joint) -> list[Piece]:
        """A joint's hardware, and the plates that it passes through."""
        return [p for p in self.pieces if p.joint == joint.title or (p.is_plate and p.name in joint.plates)]

    def plate(self, name: str, stem: str, layout: Layout) -> Part:
        if layout.actuator and name in layout.eyes:
            return replace(layout.actuator.halves[name], name=stem)
        lettered = (hole for hole in layout.holes[name] if hole.name and hole.role != "knob")
        # A keyway shows a plate's phase by itself, so it needs no arrow.
        shafts = [] if layout.construction.rolls else layout.having(Purpose.SHAFT)
        part = Cut(
            stem,
            f"Plate: {name}, on level {self.levels.of[name]}",
            layout.profiles[name],
            layout.shop.thickness,
            labels=tuple((hole.name, hole.start) for hole in lettered),
            keys=tuple(shaft.centre for shaft in shafts if name in shaft.hosts),
        )
        for joint in (joint for joint in layout.joints if name in joint.plates):
            at = next(hole.start for hole in layout.holes_of(joint) if hole.plate == name)
            part = joint.formed(part, name, at, self.plan.tiers, self.levels.of)
        return part


def stack(
    chain: Chain,
    output: str,
    shop: Shop,
    edits: tuple[Edit, ...] = (),
    on_line: bool = False,
    square_to: complex = 1,
    fixings: tuple[complex, ...] = (),
    in_bays: bool = False,
    hung: Collection[str] = (),
) -> Stack:
    """The first layout that stacks. If none does, raise what stopped the likeliest.

    With `on_line`, an output that slides on the frame has its studs and its load's hole on the guide's own line.
    A rectangular frame has its sides along `square_to`. The output's plate has spare holes at `fixings`,
    if it stacks with them. With `in_bays`, it is one bay of a crankshaft. The pivots that are `hung`
    are in a frame in front of the links.
    """
    if chain.size > LARGEST:
        raise InfeasibleError(f"Scale the linkage down: a kit's links are at most {LARGEST:g} mm long.")
    sweep = Sweep(chain)
    require_plain(sweep)
    if not chain.drive.periodic:
        shop = replace(shop, drive="none")  # there is no shaft to turn
    construction = replace(construction_of(shop), wall=FRAME if fixing_of(edits).wall else "")
    faults: list[InfeasibleError] = []
    # Holes move only when nothing else serves, so that a saved kit keeps the plates it had.
    for holes_give_way in (False, True):
        if holes_give_way and not any(isinstance(fault, CutHoleError) for fault in faults):
            break
        faults = []
        for alone, runners in layouts(sweep, output, construction, edits, in_bays):
            if (in_bays or hung) and len(alone.frames) > 1:
                continue  # a frame inside the bay would stand in the crank pin's way
            bare = as_bay(alone, output) if in_bays else alone
            bare = with_hung(bare, hung) if hung else bare
            # A later layout may lack an edited plate, such as an output arm. It is then no alternative.
            if faults and any(edit.plate not in bare.plates for edit in edits):
                continue
            for edit in edits:
                checks.choice("the plate to edit", edit.plate, [p for p in bare.plates if p not in bare.eyes])
            if on_line:
                runners = [each._replace(on_line=_is_output(bare, each, output)) for each in runners]
            plain = replace(bare, holes_give_way=holes_give_way, square_to=square_to)
            if fixings and (done := _first_stack(with_fixings(plain, output, fixings), runners, [])):
                return done
            if done := _first_stack(plain, runners, faults):
                return done
    raise faults[0]


def _is_output(layout: Layout, runner: Runner, output: str) -> bool:
    return runner.carrier in layout.frames and layout.plates[runner.slide].link == output


def _first_stack(bare: Layout, runners: list[Runner], faults: list[InfeasibleError]) -> Stack | None:
    """Try each way to stand the slides on studs, and add what stops it to `faults`."""
    try:
        require_room(bare)
        for tried, layout in enumerate(itertools.islice(_on_studs(bare, runners), MOST_LAYOUTS)):
            try:
                return _stacked(layout)
            except InfeasibleError as fault:
                faults.append(fault)
                is_first_clash = runners and not tried and isinstance(fault, NoOrderError)
                if is_first_clash and not other_studs_may_help(layout):
                    break
    except InfeasibleError as fault:
        faults.append(fault)
    return None


def _stacked(layout: Layout) -> Stack:
    if layout.holes_give_way:
        layout = with_loads_moved(layout)
    done = Stack(layout, find_levels(layout))
    require_webs(layout)
    require_motor_room(layout, done.levels.of, done.levels.nut_up)
    if layout.edits:
        _ = done.pieces  # a frame's edits are tried only once it has its outline
    return done


def _on_studs(layout: Layout, runners: list[Runner]) -> Iterator[Layout]:
    if not runners:
        yield replace(layout, unfinished=frozenset(layout.frames))
        return
    for option in (with_rail if layout.construction.rolls else with_studs)(layout, runners[0]):
        yield from _on_studs(option, runners[1:])
