"""Choose the spring that keeps every joint loaded one way, and where it hooks."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from linksynth.analysis.balance import Seat
from linksynth.analysis.influence import Influence
from linksynth.designs.design import Design, mechanism_of
from linksynth.errors import InfeasibleError
from linksynth.kinematics.chain import FRAME
from linksynth.kinematics.jet import Floats, Points
from linksynth.kinematics.mirror import Mirror

from ..constructions.anchor import bending_stress
from ..constructions.joint import Joint
from ..parts.attached import Attached
from ..parts.pieces import Piece
from ..shop.springs import StockSpring, stock_springs
from ..shop.stock import CLEAR, PinSize, pin_names, pin_size
from ..stack.anchors import Hooking, Sites, sites, with_springs
from ..stack.stack import Stack
from .duty import LoadCase
from .lost_motion import LEAST_PUSH, seating_of
from .strength import in_hole, in_slot
from .wear import ROLLING

# A spring must still hold with this share of its force, since stock varies and so does a load.
WEAKENED = 0.75
# The least stretch of a spring, as a share of its greatest, so that it never falls off its anchors.
LEAST_STRETCH = 0.08
# In an anchor's screw, in MPa: half the yield of class 4.6, the softest that is sold.
MOST_STRESS = 120.0
# The share of what a seat can bear that a spring may bring it to, since its peak may lie between two poses.
MOST_USAGE = 0.97
MOST_SITES, MOST_TRIALS = 400, 16


class _Option(NamedTuple):
    breaks: bool  # whether it overloads a kit that bears its duty alone
    cost: float
    hooking: Hooking


def preloaded(case: LoadCase) -> Stack:
    """The stack of a kit at work, with the best spring that fits in it."""
    stack, plate = case.stack, _output_plate(case.design, case.stack)
    carried = [piece for piece in case.pieces if isinstance(piece.part, Attached)]
    options = sorted(_Choice(case, plate).options(), key=lambda option: (option.breaks, option.cost))
    hookings, mirror = [option.hooking for option in options], _mirror_of(case.design, plate)
    if mirror and (
        done := _first_to_fit(stack, [(each, _image(each, mirror)) for each in hookings], carried)
    ):
        return done
    if done := _first_to_fit(stack, [(each,) for each in hookings], carried):
        return done
    cause = (
        "there is no room for its anchors" if options else "no stock spring reaches from it to a free spot"
    )
    raise InfeasibleError(
        f"Leave out preload, and load {plate} one way with a weight or a spring of your own: {cause}."
    )


def unsprung_image(design: Design, stack: Stack) -> Iterator[str]:
    springs = stack.plan.springs
    if len(springs) == 1 and (mirror := _mirror_of(design, plate := springs[0].moving.hosts[0])):
        yield f"Load {mirror.links[plate]} one way yourself: there is room for only one spring, on {plate}."


def _mirror_of(design: Design, plate: str) -> Mirror | None:
    """None unless the plate has an image of its own."""
    mirror = mechanism_of(design).mirror
    return mirror if mirror and mirror.links.get(plate, plate) != plate else None


def _image(hooking: Hooking, mirror: Mirror) -> Hooking:
    plate = mirror.links[hooking.plate]
    return hooking._replace(
        plate=plate,
        fixed=complex(mirror.reflection(hooking.fixed)),
        moving=hooking.moving.conjugate(),
        suffix=plate.removeprefix(hooking.plate),
    )


def _first_to_fit(
    stack: Stack, choices: Sequence[Sequence[Hooking]], carried: Sequence[Piece]
) -> Stack | None:
    tried: list[complex] = []
    for hookings in choices:
        # What stops one spring at a spot of the plate mostly stops the next.
        if tried.count(hookings[0].moving) < 2 and len(tried) < MOST_TRIALS:
            tried.append(hookings[0].moving)
            try:
                return with_springs(stack, hookings, carried)
            except InfeasibleError:
                continue
    return None


def _output_plate(design: Design, stack: Stack) -> str:
    output = mechanism_of(design).output
    links = output.chain.holders.get(output.name, ()) if output.kind == "path" else ()
    plates = [
        name
        for name, plate in stack.plan.plates.items()
        if plate.link in (output.link, *links) and plate.role in ("link", "arm")
    ]
    if not plates:
        raise InfeasibleError(f"Leave out preload: {output.name} has no plate for a spring to hook on.")
    return max(plates, key=stack.levels.of.__getitem__)


class _Choice:
    """Every stock spring at every site, with friction and without."""

    def __init__(self, case: LoadCase, plate: str) -> None:
        self.stack, self.plate, self.seating = case.stack, plate, seating_of(case.design, case.stack.plan)
        plan = case.stack.plan
        self.link = plan.plates[plate].link
        frictions = [(seat, joint.fit.friction) for (joint, _), seat in case.seats.items()]
        self.in_rests, self.whole = (
            Influence(case.forces(inputs), self.link, frictions)
            for inputs in (self.seating.balance.angles, np.linspace(*plan.sweep.chain.ends, 49))
        )
        self.free_play = max(2 * float(self.seating.departure.play().max()), 1e-9)
        self.overloads = np.array([[_overload(joint, seat)] for (joint, _), seat in case.seats.items()])
        alone = np.abs(self.whole.rubbing(self.whole.standing[None]))
        self.is_sound = (alone * self.overloads).max() <= 1
        weight = 9.81 * sum(mass.kg for link, mass in case.masses.items() if link != FRAME)
        # With no duty, nothing says which way up the kit stands, so the spring outweighs what moves.
        self.least = LEAST_PUSH if self.in_rests.standing.any() else max(LEAST_PUSH, weight)
        self.rise = max(piece.heights[1] for piece in case.pieces) - plan.shop.thickness
        self._sites: dict[str, tuple[Sites, Floats, Floats]] = {}

    def options(self) -> Iterator[_Option]:
        for stock in stock_springs():
            # A weak spring, or one that is stretched only a little, does with a thinner screw.
            weaker = 0.0
            for size in map(pin_size, pin_names()):
                strongest = MOST_STRESS / bending_stress(size, 1.0, self.rise + CLEAR + stock.diameter / 2)
                clears_nuts = stock.inside - size.screw / 2 > 0.58 * size.nut[0] + 0.3
                if clears_nuts and weaker < stock.force(np.array(stock.greatest_length)):
                    yield from self._with(stock, size, weaker, strongest)
                weaker = strongest

    def _spans(self, size: PinSize) -> tuple[Sites, Floats, Floats]:
        """The sites for a screw, with the least and the greatest length of a spring at each."""
        if size.name not in self._sites:
            found = sites(self.stack, self.plate, size)
            spots, rows = np.unique(found.moving, return_inverse=True)
            paths = self.stack.plan.sweep.path(spots[:, None], self.link, FRAME)
            lengths = np.abs(paths[rows] - found.fixed[:, None]) + size.screw
            self._sites[size.name] = found, lengths.min(axis=1), lengths.max(axis=1)
        return self._sites[size.name]

    def _with(self, stock: StockSpring, size: PinSize, weaker: float, strongest: float) -> Iterator[_Option]:
        found, shortest, longest = self._spans(size)
        slackest = stock.free_length + LEAST_STRETCH * (stock.greatest_length - stock.free_length)
        peak = stock.force(longest)
        fits = (
            (shortest >= slackest)
            & (longest <= stock.greatest_length)
            & (weaker < peak)
            & (peak <= strongest)
        )
        rows = np.flatnonzero(fits)
        rows = rows[found.bother[rows].argsort(kind="stable")][:MOST_SITES]
        if not rows.size:
            return
        fixed, moving = found.fixed[rows], found.moving[rows]
        in_rests, whole = (_loads(stock, size, fixed, moving, each) for each in (self.in_rests, self.whole))
        # Of two springs that hold as they are sold, the better also holds when it is weak and pushed.
        slack = 3 * self._slack(self.in_rests.standing + in_rests, LEAST_PUSH / 2)
        slack += self._slack(self.in_rests.standing + WEAKENED * in_rests, self.least)
        working = np.abs(self.whole.rubbing(self.whole.standing + whole))
        usage = (working * self.overloads).max(axis=(1, 2))
        breaks = (usage > MOST_USAGE) & self.is_sound
        heaviest = np.maximum(working.max(axis=(1, 2)), peak[rows]) * np.maximum(usage, 1)
        # Play counts most. Then come the loads that wear the joints, and the kit's size.
        costs = slack + 0.1 * np.log(heaviest) + 0.15 * found.bother[rows]
        for n in np.lexsort((costs, breaks))[:12]:
            hooking = Hooking(stock, size, self.plate, complex(fixed[n]), complex(moving[n]))
            yield _Option(bool(breaks[n]), float(costs[n]), hooking)

    def _slack(self, loads: Points, least: float) -> Floats:
        """The worse of with friction and without."""
        return np.maximum(self._share(loads, least), self._share(self.in_rests.rubbing(loads), least))

    def _share(self, loads: Points, least: float) -> Floats:
        """Of the free play. A joint that reverses knocks, even where the output does not show it."""
        slack = self.seating.slack(loads, least)
        lost = (slack.lost + slack.reversing.sum(axis=-1)) / self.free_play
        return np.asarray(lost + 0.03 * (slack.reversing > 0).sum(axis=-1))


def _overload(joint: Joint, seat: Seat) -> float:
    """The share of what a plain seat can bear that one newton takes."""
    if joint.fit.friction < ROLLING:
        return 0.0
    stress = in_slot if seat.guide else in_hole
    return stress(seat.link, joint.name, 1.0, 2 * seat.radius * joint.running_share, joint.shop).overload


def _loads(stock: StockSpring, size: PinSize, fixed: Points, moving: Points, influence: Influence) -> Points:
    """The spring's own, on each seat at each pose, for each site."""
    at = influence.pose.world(moving[:, None])
    reach = fixed[:, None] - at
    return influence.of(stock.force(np.abs(reach) + size.screw) * reach / np.abs(reach), at)
