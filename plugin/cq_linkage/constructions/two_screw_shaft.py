"""What every shaft of discs has in common: two screws key its plates together."""

from abc import abstractmethod
from typing import ClassVar

from .joint import Bore, Joint


class TwoScrewShaft(Joint):
    loose_journal: ClassVar[str] = "journal disc"
    section_note: ClassVar[str] = "A shaft is cut through both its screws, which carry the same pieces."

    @property
    @abstractmethod
    def _screw_hole(self) -> float: ...

    @abstractmethod
    def _boss(self, width: float | None) -> float: ...

    @property
    def screws(self) -> tuple[complex, ...]:
        """Across the link's x axis."""
        return 1j * self.size.key, -1j * self.size.key

    def clamped_bores(self, width: float | None) -> list[Bore]:
        axis = Bore(0, max(self.radius, self._boss(width)))
        return [axis, *(Bore(self._screw_hole, 0, at) for at in self.screws)]

    def running_bore(self, width: float | None) -> Bore:
        return Bore(2 * self.radius + self.shop.clearance, max(self.thrust_radius + 2, self._boss(width)))

    @property
    def key_play(self) -> float:
        """Each of the two plates can turn until its holes meet the screws."""
        return (self._screw_hole - self.size.screw) / self.size.key

    def screw_load(self, load: float, torque: float) -> float:
        """The two share the load, and carry the torque as a couple."""
        return load / 2 + torque / (2 * self.size.key)
