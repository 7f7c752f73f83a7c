"""Why a linkage does not stack, with the remedies that were tried and found to work."""

import itertools
import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from linksynth.analysis.output import Stretch
from linksynth.designs.edits import Edit, scaled_edit
from linksynth.designs.mechanism import Mechanism
from linksynth.errors import InfeasibleError, InputError, UndersizedError
from linksynth.kinematics.chain import FRAME, Chain
from linksynth.kinematics.dead_points import Range
from linksynth.words import capitalised, degrees, figure, listed

from ..constructions.choice import construction_of
from ..shop.shop import Shop
from .bay import NoCrankPinError, enclosed_pivot
from .bracket import MotorFitError
from .clashes import CrowdedError
from .lie import work_axis
from .motors import motor_named
from .ordering import NoOrderError
from .stack import LARGEST, Stack, stack

ROUND_FACTORS = (1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
# How often the search halves its doubt about each end of a narrower range.
HALVINGS = 4


def stack_or_advise(mechanism: Mechanism, shop: Shop, edits: tuple[Edit, ...] = ()) -> Stack:
    """As `stack`, but a refusal also names a change with which the linkage does stack, if there is one."""
    chain = mechanism.chain
    motor = motor_named(shop.drive)
    if (
        motor
        and chain.drive.periodic
        and chain.ends[1] - chain.ends[0] > motor.row.get("travel", math.inf) + 1e-9
    ):
        raise InfeasibleError(_Trials(mechanism, shop).advice_on_travel(motor.row["travel"], edits))
    try:
        return _stacked(mechanism, chain, shop, edits, mechanism.fixings)
    except MotorFitError as fault:
        raise InfeasibleError(_Trials(mechanism, shop).advice_on_motor(fault, edits)) from None
    except InfeasibleError as fault:
        if chain.size > LARGEST:
            raise
        trials = _Trials(mechanism, shop)
        is_linkages_fault = not edits or trials.fault()
        if mechanism.single and is_linkages_fault and (line := trials.advice_on_copies(fault)):
            raise InfeasibleError(line) from None
        advice = trials.advice_on_edits(fault, edits) if edits else trials.advice(fault)
        raise advice if isinstance(advice, UndersizedError) else InfeasibleError(advice) from None


def _stacked(
    mechanism: Mechanism, chain: Chain, shop: Shop, edits: tuple[Edit, ...], fixings: tuple[complex, ...]
) -> Stack:
    """On `chain`, which may be the mechanism's own at another size. An image is hung only if it must be."""
    lie = mechanism.on_line, work_axis(mechanism)
    attempt = partial(
        stack, chain, mechanism.output.name, shop, edits, *lie, fixings, len(mechanism.phases) > 1
    )
    try:
        return attempt()
    except (NoOrderError, CrowdedError) as fault:
        if not (pivots := _pivots_of_image(mechanism)):
            raise
        try:
            return attempt(pivots)
        except (NoOrderError, CrowdedError):
            raise fault from None


def _pivots_of_image(mechanism: Mechanism) -> list[str]:
    if not (mechanism.mirror and mechanism.single):
        return []
    chain, own = mechanism.chain, mechanism.single.chain.links[FRAME]
    return [name for name in chain.links[FRAME] if name not in own and not chain.is_guide(name)]


@dataclass(frozen=True)
class _Trials:
    mechanism: Mechanism
    shop: Shop

    @property
    def chain(self) -> Chain:
        return self.mechanism.chain

    def advice_on_copies(self, fault: InfeasibleError) -> str | None:
        """For a linkage that stacks alone, where no size lets it be repeated."""
        whole, single = self.mechanism, self.mechanism.single
        assert single
        has_bays = len(whole.phases) > 1
        if has_bays and (pivot := enclosed_pivot(single.chain)):
            cause = f"the crank pin circles the pivot {pivot}, and would cut it off from the frames of a crankshaft."
        elif isinstance(fault, NoOrderError | CrowdedError | NoCrankPinError):
            sizes = _larger_sizes(self.chain, self.shop)
            if not sizes or not (lasting := self.fault(sizes[-1])):
                return None
            cause = _passing(lasting)
        else:
            return None
        fewer = {"the phases and the mirror": single} if has_bays and whole.mirror else {}
        if whole.mirror:
            fewer = {"the mirror": replace(single, phases=whole.phases), **fewer}
        if has_bays:
            fewer = {"the phases": replace(whole, phases=(0.0,)), **fewer}
        for name, mechanism in fewer.items():
            if not _Trials(mechanism, self.shop).fault():
                return f"Leave out {name}, and build the other copies as kits of their own: {cause}"
        return None

    def fault(
        self, factor: float = 1, ends: Range | None = None, edits: tuple[Edit, ...] = ()
    ) -> InfeasibleError | None:
        """What stops the linkage at another size, or over another range."""
        mechanism = self.mechanism
        chain = replace(self.chain, range=ends or self.chain.range).scaled(factor)
        fixings = tuple(at * factor for at in mechanism.fixings)
        try:
            _stacked(mechanism, chain, self.shop, edits, fixings)
        except InfeasibleError as fault:
            return fault
        return None

    def advice_on_travel(self, travel: float, edits: tuple[Edit, ...]) -> str:
        """For a servo: a range round the working stretch, or else a motor that turns right round."""
        low, high = self.chain.ends
        cause = f"a servo turns {degrees(travel)} at most, and this crank turns {degrees(high - low)}."
        stretch = self._stated
        first = math.floor(stretch[0] + (stretch[1] - travel) / 2 if stretch else (low + high - travel) / 2)
        if self.chain.range:
            first = min(max(first, math.ceil(low)), math.floor(high - travel))
        ends = first, first + travel
        holds_stretch = not stretch or ends[0] <= stretch[0] <= ends[1] - stretch[1]
        remedies = []
        must_turn_fully = self.mechanism.task or self.mechanism.single
        if not must_turn_fully and holds_stretch and not self.fault(ends=ends, edits=edits):
            remedies.append(f"give the crank a range (--range {ends[0]:g} {ends[1]:g})")
        if self._stacks_with(edits, drive="nema17"):
            remedies.append("use the drive nema17")
        return capitalised(f"{', or '.join(remedies)}: {cause}" if remedies else cause)

    def advice_on_motor(self, fault: MotorFitError, edits: tuple[Edit, ...]) -> str:
        remedies = []
        if self._stacks_with(edits, thickness=3, thickness_error=0, pin="M3", pins={}, bearings={}):
            remedies.append("use 3 mm plates on M3 pins")
        if self._stacks_with(edits, drive="hub"):
            remedies.append("use the drive hub, with a bracket of your own")
        return capitalised(f"{', or '.join(remedies)}: {fault}." if remedies else f"{fault}.")

    def _stacks_with(self, edits: tuple[Edit, ...], **changes: Any) -> bool:
        try:
            return not replace(self, shop=replace(self.shop, **changes)).fault(edits=edits)
        except InputError:  # an edited plate may be one that the other Shop lacks
            return False

    def advice_on_edits(self, fault: InfeasibleError, edits: tuple[Edit, ...]) -> str | UndersizedError:
        if not isinstance(fault, NoOrderError):
            return str(fault)
        if unedited := self.fault():
            advice = self.advice(unedited)
            if not isinstance(advice, UndersizedError):
                return advice
            # The size was found for plain plates, and edits would grow with them.
            grown = tuple(scaled_edit(edit, advice.factor) for edit in edits if not edit.solid)
            return (
                f"{advice} Its edits must change too." if self.fault(advice.factor, edits=grown) else advice
            )
        plates = list(dict.fromkeys(edit.plate for edit in reversed(edits)))
        for plate in plates:
            if not self.fault(edits=tuple(edit for edit in edits if edit.plate != plate)):
                return f"Trim the edit to {plate}: {fault.clashes}"
        return f"Trim the edits to {listed(plates)}: {fault.clashes}"

    def advice(self, fault: InfeasibleError) -> str | UndersizedError:
        factors = _larger_sizes(self.chain, self.shop)
        factor, lasting = self._size_that_stacks(factors)
        ends = self._narrower_range(1)
        if factor:
            larger = f"At {factor:g} times the size it stacks."
            if ends:
                return UndersizedError(f"{self._keep_to(ends)}: {_cause(fault)} {larger}", factor)
            if isinstance(fault, NoOrderError):
                return UndersizedError(f"Make the linkage larger: {fault.clashes} {larger}", factor)
            return UndersizedError(f"{fault} {larger}", factor)
        if lasting is None:
            return f"{self._keep_to(ends)}: {_cause(fault)}" if ends else str(fault)
        no_help = f"A larger size will not help: it is the same at {factors[-1]:g} times the size."
        if ends:
            return f"{self._keep_to(ends)}: {_passing(lasting)} {no_help}"
        if ends := self._narrower_range(factors[0]):
            # A stroke is given at the present size, and grows with the rest.
            then = "at" if self.chain.drive.periodic else "and then make it all"
            both = f"{self._keep_to(ends)}, {then} {factors[0]:g} times the size"
            return UndersizedError(f"{both}: {_passing(lasting)} Size alone will not help.", factors[0], ends)
        if isinstance(lasting, NoOrderError):
            return f"Change the linkage's shape: {_passing(lasting)} {no_help}"
        if _remedy(lasting) == _remedy(fault):
            return f"{fault} {no_help}"
        return f"{fault} Size alone will not help: at {factors[-1]:g} times the size, {_cause(lasting)}"

    def _size_that_stacks(self, factors: list[float]) -> tuple[float | None, InfeasibleError | None]:
        """The least factor that stacks; or else what still stops the largest."""
        if not factors:
            return None, None
        if not self.fault(factors[0]):
            return factors[0], None
        # The largest comes next. Its hardware is as good as points, so if it fails, all would.
        if lasting := self.fault(factors[-1]):
            return None, lasting
        return next((factor for factor in factors[1:-1] if not self.fault(factor)), factors[-1]), None

    def _narrower_range(self, factor: float) -> Range | None:
        """For a rocking crank or a stroke: find a short range that stacks, and then widen each of its ends."""
        # A timing chart sets the range, and to narrow it would drop the chart.
        if self.chain.range is None or self.mechanism.task:
            return None
        low, high = self.chain.range
        seed = next((ends for ends in self._seeds(low, high) if not self.fault(factor, ends)), None)
        if seed is None:
            return None
        ends = self._widened(factor, seed, low)
        return self._widened(factor, ends, high)

    def _seeds(self, low: float, high: float) -> list[Range]:
        """In whole degrees or mm. The first hold what the user cares for: the stated stretch, or the drawn pose."""
        half = (high - low) / 16
        middles = [(low + high) / 2, low + half, high - half]
        if self.mechanism.drawn is not None:
            drawn = self.mechanism.drawn
            if self.chain.drive.periodic:
                drawn = low + (drawn - low) % 360
            middles = [drawn, *middles] if low <= drawn <= high else middles
        seeds = [(middle - half, middle + half) for middle in middles]
        if stretch := self._stated:
            seeds.insert(0, (stretch[0], sum(stretch)))
        rounded = ((max(math.floor(first), low), min(math.ceil(last), high)) for first, last in seeds)
        return [ends for ends in dict.fromkeys(rounded) if ends != (low, high)]

    def _widened(self, factor: float, ends: Range, limit: float) -> Range:
        """A range that stacks, with one end taken as far towards `limit` as still stacks."""

        def reaching(end: float) -> Range:
            return min(ends[0], end), max(ends[1], end)

        good, bad = ends[0] if limit <= ends[0] else ends[1], limit
        if good == limit or (reaching(limit) != self.chain.range and not self.fault(factor, reaching(limit))):
            return reaching(limit)
        for _ in range(HALVINGS):
            if abs(bad - good) < 2:
                break
            middle = round((good + bad) / 2)
            if self.fault(factor, reaching(middle)):
                bad = middle
            else:
                good = middle
        return reaching(good)

    @property
    def _stated(self) -> Stretch | None:
        return self.mechanism.stretch if self.mechanism.stated else None

    def _keep_to(self, ends: Range) -> str:
        drive = self.chain.drive
        low, high = (degrees(end) if drive.periodic else figure(end, " mm") for end in ends)
        remedy = f"Keep the {drive.noun} to a range of {low} to {high}"
        stretch = self._stated
        if stretch and not ends[0] <= stretch[0] <= ends[1] - stretch[1]:
            remedy += ", with any start and span inside it"
        return remedy


def _remedy(fault: InfeasibleError) -> str:
    return str(fault).partition(": ")[0]


def _cause(fault: InfeasibleError) -> str:
    """The fault, to follow a remedy of ours."""
    if isinstance(fault, NoOrderError):
        return fault.clashes
    if isinstance(fault, CrowdedError):
        return fault.cause
    return str(fault).partition(": ")[2]


def _passing(fault: InfeasibleError) -> str:
    """The cause of a fault that is in the motion, and not in the size of the hardware."""
    if not (isinstance(fault, NoOrderError) and fault.pairs):
        return _cause(fault)
    passes = [f"{first} passes over {second}" for first, second in fault.pairs]
    return f"{listed(passes)}, and {fault.verdict} a clash."


def _larger_sizes(chain: Chain, shop: Shop) -> list[float]:
    """Seven round factors, from the first that leaves room for the shortest link's pins; and one far larger."""
    gaps = []
    for features in chain.links.values():
        holes = [at for name, at in features.items() if name in chain.holes]
        gaps += [abs(a - b) for a, b in itertools.combinations(holes, 2)]
    shortest = min((gap for gap in gaps if gap > 1e-6 * chain.size), default=chain.size)
    least = construction_of(shop).room.spacing / shortest
    factors = (step * 10.0**power for power in range(9) for step in ROUND_FACTORS)
    possible = [factor for factor in factors if least <= factor <= LARGEST / chain.size]
    return possible[:7] + possible[7:16][-1:]
