"""The spring of a preloaded kit, among its pieces."""

from collections.abc import Sequence

import numpy as np

from linksynth.errors import InputError

from ..parts.pieces import Piece
from ..stack.stack import Stack


def spring_pieces(stack: Stack, others: Sequence[Piece]) -> list[Piece]:
    """As they are where the motion starts."""
    chain = stack.plan.sweep.chain
    pieces = [spring.piece(chain.poses(np.array(chain.ends[0]))) for spring in stack.plan.springs]
    for name in {piece.name for piece in pieces} & {other.name for other in others}:
        raise InputError(f"Give your part {name} another name: the kit's spring has that one.")
    # They are one line of the parts list. Each takes its own length when it is posed.
    return [piece._replace(part=pieces[0].part) for piece in pieces]
