"""What every design shares: its linkage, its figures and its saved form.

Designs are public classes, so every attribute without an underscore is kept for ever. What the rest
of the project needs of a design, it gets through the functions at the end.
"""

import copy
import os
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import MISSING, dataclass, field, fields, replace
from functools import cached_property
from typing import Any, ClassVar, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..analysis.duty import Duty
from ..analysis.output import Stretch
from ..analysis.stretch import Wanted, choose
from ..errors import InputError
from ..files import save_design
from ..kinematics.jet import Floats
from ..words import dimension
from .copies import Copies, bay_of, checked_copies, copies_figures, require_full_turn
from .description import Description
from .edits import Edit, image_of_edit, saved_edit, scaled_edit
from .loading import Loading
from .mechanism import Mechanism


@dataclass(frozen=True, kw_only=True)
class Design(ABC):
    """A family's dimensions and what it is meant to do. It is immutable, and is what gets saved."""

    kind: ClassVar[str]
    # The dimensions that a saved design cannot do without.
    _needed: ClassVar[tuple[str, ...]] = ()

    # The angle at which a kit lays the line or the slide. It changes no dimension.
    turn: float | None = None
    _edits: tuple[Edit, ...] = field(default=(), init=False, repr=False)
    _copies: Copies | None = field(default=None, init=False, repr=False)
    # The limits of the search that found it, if one did. Two equal designs may differ in this.
    _binding: tuple[str, ...] | None = field(default=None, init=False, repr=False, compare=False)
    # The error that the user allowed, if they gave one. It is not saved.
    _max_error: float | None = field(default=None, init=False, repr=False, compare=False)
    # A classic's own name. It is saved among the figures, which every release passes over.
    _known_as: str | None = field(default=None, init=False, repr=False, compare=False)

    @property
    @abstractmethod
    def linkage(self) -> Any:
        """The Linkage that these dimensions give."""

    @property
    def dimensions(self) -> dict[str, Any]:
        """All the geometry, at full precision, as a saved design holds it."""
        return {name: _plain(getattr(self, name)) for name in self._dimension_names()}

    @property
    def figures(self) -> dict[str, Any]:
        """What the motion measures on paper."""
        return copy.deepcopy(self._figures) | ({"title": self._known_as} if self._known_as else {})

    @property
    def warnings(self) -> tuple[str, ...]:
        """What a designer should know before building it, a line each."""
        self._require_motion()
        return (*(self._copies.warnings() if self._copies else ()), *self._mechanism.warnings())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the design as JSON. It replaces a saved design, and no other kind of file."""
        save_design(path, document_of(self))

    def forces(self, duty: Duty, angles: ArrayLike | None = None) -> dict[str, Floats]:
        """Columns as a kit's table has them: the motion, torque_Nm or a linear input's force_N, and pin loads.

        It needs no kit, so there is no friction, and the only masses are the duty's.
        """
        if not isinstance(duty, Duty):
            raise InputError(f"Give forces a Duty and then the angles, not {checks.shown(duty)}.")
        return self._loading(duty).table(angles)

    def measured(
        self, *, start: float | None = None, span: float | None = None, max_error: float | None = None
    ) -> Self:
        """The same linkage, with another crank interval as its straight stretch or dwell.

        Give `start` and `span`; or `span` alone, for the best start; or `max_error`, for the longest span.
        """
        wanted = Wanted(start, span, max_error)
        if wanted == Wanted():
            return self
        self._require_motion()
        # The stretch takes the place of a task, which may read the output in its own way.
        mechanism = replace(self._mechanism, task=None) if self._mechanism.task else self._mechanism
        stretch = choose(mechanism.output, mechanism.chain, wanted)
        kept = {"_edits": self._edits, "_binding": self._binding, "_known_as": self._known_as}
        stretched = self._stretched(wanted, stretch)
        return varied(stretched, **kept, _copies=self._copies, _max_error=wanted.max_error)

    def scaled(self, factor: float) -> Self:
        """The same design with every length multiplied: its task's, a linear input's and its edits' too.

        Angles stay as they are, and so do the Shop's pins and plates.
        """
        factor = checks.number("scale", factor, 1e-6, 1e6)
        if factor == 1:
            return self
        edits = tuple(scaled_edit(edit, factor) for edit in self._edits)
        try:
            design = self._scaled(factor)
        except InputError as error:
            raise InputError(f"Choose a scale nearer to 1 than {factor:g}. {error}") from None
        kept = {"_known_as": self._known_as, "_copies": self._copies}
        return varied(design, **kept, _edits=edits, _binding=None, _max_error=None)

    def repeated(self, *, phases: Iterable[float] = (0,), mirror: bool = False) -> Self:
        """A copy for each phase on one crankshaft, whose crank is that many degrees ahead of the shaft's angle.

        With `mirror`, each shares its crank pin with its image about the upright through the crank's pivot.
        These take the place of any earlier phases and mirror.
        """
        copies = checked_copies(phases, mirror)
        if copies == Copies():
            return varied(self, _copies=None)
        self._require_crankshaft()
        design = varied(self, _copies=copies)
        mechanism_of(design).require_motion()
        return design

    def turned(self, turn: float | None) -> Self:
        """The same design, with its kit laid so that the working stroke runs at `turn` degrees."""
        return varied(self, turn=None if turn is None else checks.angle("turn", turn))

    @abstractmethod
    def _scaled(self, factor: float) -> Self: ...

    @abstractmethod
    def _description(self) -> Description: ...

    @property
    def _mechanism(self) -> Mechanism:
        return mechanism_of(self.linkage)

    @cached_property
    def _bay(self) -> Mechanism:
        """The mechanism, with its copies if it has any."""
        if not self._copies:
            return self._mechanism
        return bay_of(self._mechanism, self.linkage._steps, self._copies, self.turn)

    def _require_crankshaft(self) -> None:
        """Raise unless copies of it can share one."""
        self._require_motion()
        require_full_turn(self._mechanism)

    @property
    def _format(self) -> int:
        """The earliest format that can hold it, so that as many releases as possible can open it."""
        return 1

    @cached_property
    def _figures(self) -> dict[str, Any]:
        self._require_motion()
        return self._measure() | (copies_figures(self._bay, self.turn) if self._copies else {})

    def _saved_task(self) -> dict[str, Any] | None:
        return None

    def _measure(self) -> dict[str, Any]:
        return self._mechanism.figures

    def _require_motion(self) -> None:
        """Raise unless the whole motion is clear of dead points."""
        self._mechanism.require_motion()

    def _stretched(self, wanted: Wanted, stretch: Stretch) -> Self:
        changes: dict[str, Any] = {"start": stretch[0], "span": stretch[1]}
        return replace(self, **changes)

    def _with_lengths(self, factor: float, *names: str) -> Self:
        """With each of these dimensions multiplied, if it is given."""
        given = {name: getattr(self, name) for name in names if getattr(self, name) is not None}
        changes: dict[str, Any] = {name: np.multiply(value, factor).tolist() for name, value in given.items()}
        return replace(self, **changes)

    def _loading(self, duty: Duty) -> Loading:
        self._require_motion()
        return Loading(self._bay, duty, self.turn)

    def _table(self, angles: ArrayLike | None, rpm: float | None) -> dict[str, Floats]:
        return self._bay.table(angles, rpm)

    def _in_words(self, *skipped: str) -> tuple[str, ...]:
        given = {name: value for name, value in self.dimensions.items() if value not in (None, [])}
        return tuple(dimension(name, value) for name, value in given.items() if name not in skipped)

    def _set(self, **values: object) -> None:
        """Store checked or derived values, while the design is being made."""
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def _take_dimensions(self, chosen: Self) -> None:
        """While the design is being made, and has several answers to be."""
        self._set(**{name: getattr(chosen, name) for name in self._dimension_names()})

    def _check(self, **checkers: Any) -> None:
        """Check and store each of these fields that was given."""
        for name, check in {"turn": checks.angle, **checkers}.items():
            if name in self._needed or getattr(self, name) is not None:
                self._set(**{name: check(name, getattr(self, name))})

    @classmethod
    def _dimension_names(cls) -> list[str]:
        shared = {each.name for each in fields(Design)}
        return [each.name for each in fields(cls) if each.name not in shared]

    @classmethod
    def _from_dimensions(cls, dimensions: object) -> Self:
        return cls(**checks.table("dimensions", dimensions, cls._dimension_names(), cls._needed))


AnyDesign = TypeVar("AnyDesign", bound=Design)


def draft(family: type[AnyDesign], **given: object) -> AnyDesign:
    """A design with these of its fields as they are: nothing is checked, and nothing chosen."""
    design = object.__new__(family)
    values = {each.name: given.get(each.name, each.default) for each in fields(family)}
    design._set(**{name: value for name, value in values.items() if value is not MISSING})
    return design


def varied(design: AnyDesign, **changes: object) -> AnyDesign:
    """A copy with fields that are known to be sound, and with nothing measured yet."""
    kept = {each.name: getattr(design, each.name) for each in fields(design)}
    return draft(type(design), **kept | changes)


def from_dimensions(family: type[AnyDesign], dimensions: object) -> AnyDesign:
    return family._from_dimensions(dimensions)


def mechanism_of(design: Design) -> Mechanism:
    """Of a repeated design, it is one bay, with the phases of all."""
    return design._bay


def copies_of(design: Design) -> Copies | None:
    return design._copies


def description_of(design: Design) -> Description:
    description = design._description()
    return replace(description, title=design._known_as) if design._known_as else description


def with_title(design: AnyDesign, title: str | None) -> AnyDesign:
    return varied(design, _known_as=title)


def title_of(design: Design) -> str | None:
    """Its own name, if it is a classic."""
    return design._known_as


def require_motion(design: Design) -> None:
    """A family may know a better remedy for a jam than its linkage does."""
    design._require_motion()


def table_of(design: Design, angles: ArrayLike | None = None, rpm: float | None = None) -> dict[str, Floats]:
    return design._table(angles, rpm)


def loading_of(design: Design, duty: Duty) -> Loading:
    return design._loading(duty)


def edits_of(design: Design) -> tuple[Edit, ...]:
    return design._edits


def bay_edits(design: Design) -> tuple[Edit, ...]:
    """Its edits, and the same on each plate's mirror image, unless that has edits of its own."""
    mirror, edits = design._bay.mirror, design._edits
    if not mirror:
        return edits
    images = (
        (edit, mirror.links.get(edit.plate, edit.plate))
        for edit in edits
        if edit.add or edit.cut or edit.outline
    )
    edited = {edit.plate for edit in edits if edit.add or edit.cut or edit.outline}
    return (*edits, *(image_of_edit(edit, plate) for edit, plate in images if plate not in edited))


def with_edits(design: AnyDesign, edits: Iterable[Edit]) -> AnyDesign:
    return varied(design, _edits=tuple(edits))


def with_max_error(design: AnyDesign, max_error: float | None) -> AnyDesign:
    return design if max_error in (None, design._max_error) else varied(design, _max_error=max_error)


def max_error_of(design: Design) -> float | None:
    return design._max_error


def with_binding(design: AnyDesign, limits: Iterable[str]) -> AnyDesign:
    return varied(design, _binding=tuple(limits))


def document_of(design: Design) -> dict[str, Any]:
    """The design as it is saved."""
    document = {
        "format": max([2 if design._copies else design._format, *(edit.format for edit in design._edits)]),
        "kind": design.kind,
        "dimensions": design.dimensions,
        "task": design._saved_task(),
        "turn": design.turn,
        "repeated": design._copies and design._copies.saved(),
        "edits": [saved_edit(edit) for edit in design._edits] or None,
        "figures": design.figures,
        "binding": design._binding,
    }
    return {key: value for key, value in document.items() if value is not None}


def _plain(value: object) -> object:
    return [_plain(item) for item in value] if isinstance(value, tuple) else value
