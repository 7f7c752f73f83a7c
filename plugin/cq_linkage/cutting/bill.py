"""The list of parts."""

from collections import Counter
from collections.abc import Sequence

from ..constructions.choice import construction_of
from ..parts.bought import Bought
from ..parts.cut import Cut
from ..parts.pieces import Piece
from ..parts.roles import Role
from ..shop.shop import Shop

INCLUDED = "included"


def bill(pieces: Sequence[Piece], shop: Shop) -> list[tuple[str, int, str, str]]:
    """Name, quantity, source and description of each distinct part: cut, then bought, then included with those."""
    counts = Counter(piece.part for piece in pieces)
    sheet = f"cut from {shop.thickness:g} mm {shop.material}"
    if construction_of(shop).prints:
        sheet = f"print in {shop.material}"
    cut = [(p.name, n, sheet, p.description) for p, n in counts.items() if isinstance(p, Cut)]
    bought = [(p.name, n, _source(p), p.description) for p, n in counts.items() if not isinstance(p, Cut)]
    return cut + sorted(bought, key=lambda row: (row[2] == INCLUDED, row))


def _source(part: Bought) -> str:
    if part.included:
        return INCLUDED
    if part.role.is_yours:
        return "yours"
    return "turn" if part.turned else "mill" if part.role is Role.RISER else "buy"
