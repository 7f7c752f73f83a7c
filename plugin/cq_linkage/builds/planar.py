"""A planar design, as plates on levels with all their hardware."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from linksynth import checks
from linksynth.analysis.duty import Duty
from linksynth.analysis.stretch import in_range
from linksynth.analysis.table import turned_columns
from linksynth.designs.design import Design, bay_edits, edits_of, loading_of, mechanism_of, require_motion
from linksynth.designs.edits import Edit, preload_edits
from linksynth.designs.mechanism import Mechanism
from linksynth.errors import InputError
from linksynth.kinematics.chain import FRAME
from linksynth.kinematics.dyads import Pose
from linksynth.kinematics.jet import Floats, Points

from ..cutting.sheet_fit import require_cuttable
from ..machine.accuracy import accuracy_figures, accuracy_warnings
from ..machine.crankshaft import phase_figures
from ..machine.duty import LoadCase
from ..machine.duty_warnings import duty_warnings
from ..machine.envelope import envelope, outside
from ..machine.lost_motion import preload_figures, preload_warnings
from ..machine.preload import preloaded, unsprung_image
from ..machine.size import between_ends, size_figures, stack_warnings
from ..machine.sizing.review import Review
from ..machine.wear import wear_warnings
from ..parts.attached import Attached
from ..parts.cut import Cut
from ..parts.pieces import Piece
from ..parts.roles import Role
from ..shop.shop import Shop
from ..stack.advice import stack_or_advise
from ..stack.bays import in_bay, in_bays, stacked_name
from ..stack.fixings import fixing_warnings
from ..stack.keying import Keying, cap_phase
from ..stack.layout import Hole
from ..stack.lie import squared, turn_of
from ..stack.stack import Stack
from .alike import Twin, counted, twins
from .build import Build, Rival
from .sprung import spring_pieces


@dataclass(frozen=True, eq=False)
class PlanarBuild(Build):
    stack: Stack
    duty: Duty | None
    bay_pieces: tuple[Piece, ...]  # those of the one bay that was stacked, as if it were the whole machine
    remedy: str = ""  # for the checks of its sizes that fail

    @property
    def rpm(self) -> float | None:
        return self.duty.rpm if self.duty else None

    @property
    def mechanism(self) -> Mechanism:
        return mechanism_of(self.design)

    @property
    def phases(self) -> tuple[float, ...]:
        return self.mechanism.phases

    @property
    def turn(self) -> float | None:
        return turn_of(self.design, self.shop)

    @property
    def attached(self) -> tuple[Attached, ...]:
        return tuple(piece.part for piece in self.pieces if isinstance(piece.part, Attached))

    @cached_property
    def cut_parts(self) -> list[Cut]:
        """As their files have them."""
        return [self.drawn(piece)[0] for piece in self.counted if isinstance(piece.part, Cut)]

    @cached_property
    def twins(self) -> dict[Cut, Twin]:
        """Only in a repeated design: any other kit has a file for each plate, with its own name engraved."""
        return twins(self.pieces, lambda piece: self.drawn(piece)[1]) if self.mechanism.single else {}

    @cached_property
    def counted(self) -> tuple[Piece, ...]:
        return counted(self.pieces, self.twins)

    @cached_property
    def keying(self) -> Keying:
        """Only for a kit with bays."""
        return Keying(self.stack, self.bay_pieces, self.phases)

    def drawn(self, piece: Piece) -> tuple[Cut, list[Hole]]:
        """A cut part and its planned holes, in its link's coordinates; but a rectangular frame lies square."""
        part, layout = piece.part, self.stack.layout
        assert isinstance(part, Cut)
        name = stacked_name(piece)
        if layout.bay:
            layout = self.keying.layout(piece.bay)
        holes = layout.holes[name] if piece.is_plate else []
        if self.shop.frame != "rectangle" or not piece.is_plate or name not in layout.frames:
            return part, holes
        pose = squared(self.mechanism)
        return part.placed(pose), [hole.placed(pose) for hole in holes]

    def poses(self, angles: Floats) -> dict[str, Pose]:
        """Of every bay's links, turned as the kit is."""
        poses = {
            in_bay(link, bay): pose
            for bay, phase in enumerate(self.phases)
            for link, pose in self.bay_poses(angles + phase).items()
            if link != FRAME or not bay
        }
        if self.stack.plan.bay:
            crank = self.mechanism.chain.drive.link
            poses[in_bay(crank, len(self.phases))] = self.bay_poses(angles + cap_phase(self.phases))[crank]
        return poses

    def bay_poses(self, angles: Floats) -> dict[str, Pose]:
        """Of one bay's links, at the angles of its own crank."""
        return self.mechanism.laid(angles, self.turn)

    def path(self, point: str, angles: Floats) -> Points:
        return np.asarray(self.mechanism.chain.locate(self.bay_poses(angles), point))

    def frames(self, inputs: Any = None) -> dict[str, Floats]:
        return {link: _frame(pose) for link, pose in self.poses(np.array(self._input(inputs))).items()}

    def _input(self, inputs: Any) -> float:
        chain = self.mechanism.chain
        low, high = self.mechanism.ends
        if not chain.drive.periodic:
            at = low if inputs is None else checks.coordinate(f"the {chain.drive.quantity}", inputs)
            if not low - 1e-9 <= at <= high + 1e-9:
                raise InputError(f"Keep the {chain.drive.noun} {between_ends(chain)}, not at {at:g} mm.")
            return at
        at = low if inputs is None else checks.angle("the crank angle", inputs)
        try:
            in_range(chain, at, 0)
        except InputError:
            raise InputError(f"Give a crank angle in the range {low:g}° to {high:g}°, not {at:g}°.") from None
        return at

    def posed(self, piece: Piece, inputs: Any = None) -> Piece:
        if piece.part.role is not Role.SPRING:
            return piece
        spring = self.stack.plan.spring_named(stacked_name(piece))
        at = np.array(self._input(inputs) + self.phases[piece.bay])
        stretched = spring.piece(self.mechanism.chain.poses(at))
        return stretched._replace(name=piece.name, link=piece.link, z=piece.z, bay=piece.bay)

    def table(self, angles: ArrayLike | None = None) -> dict[str, Floats]:
        columns = self.mechanism.table(angles, self.rpm)
        inputs = columns["angle" if self.mechanism.chain.drive.periodic else "input_mm"]
        columns |= self.load_case.columns(inputs) if self.load_case else {}
        # A rectangular frame has axes of its own to measure from, so its table is as the kit lies.
        if self.shop.frame == "rectangle" and self.turn is not None:
            return turned_columns(columns, self.mechanism.chain, self.turn - self.mechanism.heading)
        return columns

    @cached_property
    def load_case(self) -> LoadCase | None:
        if not (self.duty or self.stack.plan.spring):
            return None
        return LoadCase(self.design, self.stack, self.duty or Duty(), self.bay_pieces)

    @cached_property
    def review(self) -> Review | None:
        return Review(self.load_case) if self.load_case and self.stack.plan.construction.rolls else None

    @cached_property
    def accuracy(self) -> dict[str, Any]:
        free = accuracy_figures(self.design, self.shop, self.stack.plan)
        return (
            free | preload_figures(self.load_case, free)
            if self.load_case and self.stack.plan.spring
            else free
        )

    @cached_property
    def figures(self) -> dict[str, Any]:
        figures = self.design.figures | self.accuracy | size_figures(self.stack, self.pieces)
        figures |= self.sheet_figures | phase_figures(self.stack.plan, self.phases)
        figures["envelope"] = envelope(self.mechanism, self.stack, self.turn, self.attached)
        if self.load_case:
            figures["duty"] = self.load_case.figures()
        if self.review:
            figures["duty"]["sizing"] = self.review.figures()
        return figures

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return (
            *self.design.warnings,
            *accuracy_warnings(self.design, self.shop, self.design.figures | self.accuracy),
            *preload_warnings(self.design, self.accuracy),
            *unsprung_image(self.design, self.stack),
            *self._unused_drive(),
            *stack_warnings(self.stack),
            *(self.keying.warnings() if self.stack.plan.bay else ()),
            *fixing_warnings(self.stack.layout, self.stack.levels, self.mechanism.fixings),
            *(duty_warnings(self.load_case) if self.load_case else ()),
            *(self.review.warnings(self.remedy) if self.review else ()),
            *(wear_warnings(self.load_case) if self.load_case else ()),
        )

    def outside(self, window: Sequence[float]) -> dict[str, float]:
        """The parts that leave a search's window, and by how many mm."""
        return outside(self.mechanism, self.stack, None, window)

    def _unused_drive(self) -> Iterator[str]:
        if not self.mechanism.chain.drive.periodic and self.shop.drive not in ("handle", "none", "shaft"):
            yield f"The shop's drive, {self.shop.drive}, is left out: this linkage has no crank for it to turn."


def planar_build(
    design: Design, shop: Shop, duty: Duty | None, rivals: tuple[Rival, ...] = (), *, hooked: bool = True
) -> PlanarBuild:
    """Unless it is `hooked`, it lacks the spring that the design asks for."""
    require_motion(design)
    mechanism = mechanism_of(design)
    if duty:
        loading_of(design, duty)  # refused now, rather than after stacking
    # A solid alone changes no plate, so the kit stacks as it did without it.
    asked = preload_edits(bay_edits(design), False)
    edits = tuple(edit for edit in asked if edit != Edit(edit.plate, (), (), solid=edit.solid))
    stack = stack_or_advise(mechanism, shop, edits)
    if hooked and any(edit.preload for edit in edits_of(design)):
        stack = preloaded(LoadCase(design, stack, duty or Duty(), _pieces(stack, design)))
    pieces = _pieces(stack, design)
    build = PlanarBuild(
        design, shop, in_bays(stack, pieces, mechanism.phases), stack, duty, pieces, rivals=rivals
    )
    if stack.plan.bay and build.attached:
        from .carrying import require_clear_of_other_bays

        require_clear_of_other_bays(build.pieces, stack, build.poses)
    if shop.sheet or edits:
        require_cuttable(build.cut_parts, shop)
    return build


def _pieces(stack: Stack, design: Design) -> tuple[Piece, ...]:
    """The stack's, without a frame that is the user's wall, and with the user's solids if each is clear."""
    wall = stack.pieces[0] if stack.plan.has_wall else None
    pieces = [piece for piece in stack.pieces if piece is not wall]
    if any(edit.solid for edit in edits_of(design)):
        from .carrying import with_solids

        pieces = with_solids(pieces, stack, design, wall)
    return (*pieces, *spring_pieces(stack, pieces))


def _frame(pose: Pose) -> Floats:
    origin, axis = complex(pose.origin), complex(pose.axis)
    frame = np.eye(4)
    frame[:2, :2] = [[axis.real, -axis.imag], [axis.imag, axis.real]]
    frame[:2, 3] = origin.real, origin.imag
    return frame
