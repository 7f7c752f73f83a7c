"""What the main shafts of discs have in common: a third screw keys the phase."""

from abc import abstractmethod
from collections.abc import Sequence

from ..parts.pieces import Piece
from .joint import Bore
from .key_screw import KEY_SETTING, KeyScrew
from .two_screw_shaft import TwoScrewShaft


class KeyedShaft(TwoScrewShaft):
    """It comes before a construction's own shaft among the bases, and adds the key to that."""

    @property
    @abstractmethod
    def key(self) -> KeyScrew: ...

    @property
    def codes(self) -> int:
        return self.key.codes

    def clamped_bores(self, width: float | None) -> list[Bore]:
        return [*super().clamped_bores(width), self.key.bore]

    def running_bore(self, width: float | None) -> Bore:
        return self.key.widened(super().running_bore(width))

    def setting(self, pieces: Sequence[Piece]) -> str:
        return f"{super().setting(pieces)} {KEY_SETTING}"
