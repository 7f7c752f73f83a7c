"""What the searches over topologies share: stacking what they find, ranking it, and saying why there is none."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from linksynth.designs.design import mechanism_of
from linksynth.errors import InfeasibleError
from linksynth.kinematics.jet import Floats
from linksynth.synthesis.limits import Space
from linksynth.synthesis.problem import Problem
from linksynth.synthesis.search import Candidate, strained
from linksynth.words import listed

from ..cutting.sheet_fit import TooLargeError
from ..machine.envelope import outside
from .answer import Answer, stacked
from .request import Request

MOST_ANSWERS = 9


class Entry(NamedTuple):
    """One line of the list."""

    name: str
    links: int
    answer: Answer
    candidate: Candidate
    family: tuple[int, int] | None = None  # the same for four-bars that trace one curve
    handicap: float = 1.0  # a factor on its cost, when it is ranked


@dataclass
class Evidence:
    """What a search met on its way."""

    faults: list[str] = field(default_factory=list)  # why designs did not stack
    nearest: tuple[Problem, Floats] | None = None  # the best row of the last race
    outgrew_sheet: bool = False  # whether that was one of the faults

    def cause(self, request: Request, otherwise: str) -> tuple[str, list[str]]:
        """Why there is no answer at all, and the limits to blame, the costliest first."""
        if self.faults:
            own_remedy, _, trouble = self.faults[0].rstrip(".").partition(": ")
            blamed = [name for name in ("sheet", "window") if name in own_remedy]
            if not request.shop.sheet and "sheet" in blamed:
                blamed.remove("sheet")
            return f"none of the linkages found can be built. In the best, {trouble or own_remedy}", blamed
        broken = []
        if self.nearest:
            broken = request.named(name for name, past in strained(*self.nearest).items() if past > 0)[:3]
        if not broken:
            return otherwise, []
        others = f", and then {listed(broken[1:])}" if broken[1:] else ""
        return f"no linkage within the limits was found. What costs most is {broken[0]}{others}", broken


def built(request: Request, space: Space, found: Candidate, evidence: Evidence) -> Answer | None:
    """None if it does not stack, or its parts leave the window."""
    design = found.design.turned(request.turn)
    try:
        stack = stacked(design, request.shop, on_line=space.rail is not None)
    except InfeasibleError as fault:
        evidence.faults.append(str(fault))
        evidence.outgrew_sheet |= isinstance(fault, TooLargeError)
        return None
    if space.window and (parts := outside(mechanism_of(design), stack, None, space.window)):
        evidence.faults.append(f"Widen the window: {listed(parts)} would stand outside it.")
        return None
    return Answer(design, tuple(request.named(found.binding)), stack)


def ranked(request: Request, entries: Sequence[Entry]) -> tuple[list[Entry], list[Entry]]:
    """Those that meet max_error, the fewest links first; and the others, the least error first."""
    good = [entry for entry in entries if entry.answer.error <= request.max_error]
    rough = [entry for entry in entries if entry.answer.error > request.max_error]
    good.sort(key=lambda entry: (entry.links, entry.answer.cost(request.aim) * entry.handicap))
    rough.sort(key=lambda entry: entry.answer.error * entry.handicap)
    return good, rough
