"""The user's solids among a kit's pieces. They need CadQuery, so this is imported only for a kit that has one."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from linksynth import checks
from linksynth.designs.design import Design, edits_of, mechanism_of
from linksynth.errors import InputError
from linksynth.kinematics.dyads import Pose
from linksynth.kinematics.jet import Floats

from ..machine.attachments import attachment, image_of
from ..machine.collisions import SweptMotion, require_clear
from ..parts.attached import Attached
from ..parts.pieces import Piece
from ..shop.materials import material
from ..stack.stack import Stack


def with_solids(pieces: Sequence[Piece], stack: Stack, design: Design, wall: Piece | None) -> list[Piece]:
    """One bay's pieces and then its solids, if each is clear."""
    plates = {piece.name: piece for piece in stack.pieces if piece.is_plate}
    sweep, pieces = stack.plan.sweep, list(pieces)
    for part in _solids(design, material(stack.plan.shop.material).density):
        plate = plates[checks.choice(f"the plate for {part.name}", part.plate, plates)]
        if part.name in {*plates, *(name for piece in pieces for name in (piece.name, piece.part.name))}:
            raise InputError(f"Give the attached part another name: the kit already has {part.name}.")
        own = Piece(part.name, part, plate.link, 0j, plate.z + part.lift)
        require_clear(own, pieces, SweptMotion(sweep.chain, sweep.angles, sweep.chain.poses), wall)
        pieces.append(own)
    return pieces


def _solids(design: Design, density: float) -> Iterator[Attached]:
    """Those that the user gave, and the image of each on a mirrored plate that has none of its own."""
    given = [attachment(edit.plate, edit.solid, density) for edit in edits_of(design) if edit.solid]
    yield from given
    mirror, taken = mechanism_of(design).mirror, {part.plate for part in given}
    for part in given:
        if mirror and (plate := mirror.links.get(part.plate, part.plate)) not in taken:
            yield image_of(part, part.name + plate.removeprefix(part.plate), plate)


def require_clear_of_other_bays(
    pieces: Sequence[Piece], stack: Stack, poses: Callable[[Floats], Mapping[str, Pose]]
) -> None:
    """A solid may reach past a frame, as a wide foot does, or into the screws that stand out behind the next."""
    motion = SweptMotion(stack.plan.sweep.chain, np.arange(361.0), poses)
    for own in (piece for piece in pieces if isinstance(piece.part, Attached)):
        require_clear(own, (piece for piece in pieces if piece.bay != own.bay), motion, None)
