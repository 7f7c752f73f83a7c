"""The best few linkages that follow a path and can be built, and a four-bar's cognates."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from linksynth import checks
from linksynth.designs.design import mechanism_of
from linksynth.designs.linkage import Linkage
from linksynth.errors import InfeasibleError
from linksynth.kinematics.jet import Floats
from linksynth.synthesis.path_problem import PathProblem
from linksynth.synthesis.polish import Polished, polish
from linksynth.synthesis.problem import Problem
from linksynth.synthesis.race import placings
from linksynth.synthesis.seams import Fineness
from linksynth.synthesis.search import Aim, Candidate, candidate
from linksynth.synthesis.topologies.like_tracer import LikeTracer
from linksynth.synthesis.topologies.tracers import Tracer

from .answer import Progress, part_of, unwatched
from .path_race import finishers
from .path_refusals import refusal
from .path_request import PathRequest
from .shortlist import MOST_ANSWERS, Entry, Evidence, built, ranked

# For each number of links: the rows that are polished while they are near the best, and the most that are tried.
LEADERS, MOST_POLISHED = 5, 20
EVALUATIONS = {4: 24, 6: 45}
# A merit is the logarithm of an error. A row this far behind is not expected to win by being polished.
BEHIND = 0.35
# The search only estimates the error as built, so this many designs are measured for the first place.
CONTENDERS = 2
# How many different curves are listed for each number of links.
LISTED = 3
# A crank runs clockwise unasked only if that gains this share of the cost, and this share of the diameter besides.
SENSE_GAIN, SENSE_FLOOR = 0.04, 4e-4
# A mm of lost motion counts as this much error, which decides between answers that are about as close.
PLAY = 0.1
# A frame spans several links. So for a small sheet the longest is this share of it, if that is this many least cranks.
SHEET_SHARE, FEWEST_CRANKS = 0.6, 4
BARS = {4: "four-bar", 6: "six-bar", 8: "eight-bar"}


def picked(request: PathRequest, pick: object) -> Linkage:
    count = checks.count("pick", pick, 1, MOST_ANSWERS)
    entries = shortlist(request, count)
    design: Linkage = entries[checks.picked(pick, len(entries))].answer.design
    return design


def shortlist(request: PathRequest, count: int = MOST_ANSWERS, progress: Progress = unwatched) -> list[Entry]:
    """The fewest links that meet max_error come first. More are tried only if fewer do not."""
    evidence = Evidence()
    entries: list[Entry] = []

    def any_good() -> bool:
        return any(entry.answer.error <= request.max_error for entry in entries)

    def search(within: PathRequest) -> Iterator[list[Entry]]:
        shares = np.cumsum([0, *(links**2.5 for links in request.links)])
        for n, links in enumerate(request.links):
            if not any_good():
                own = part_of(progress, shares[n] / shares[-1], shares[n + 1] / shares[-1])
                yield _PathContest(within, links, evidence, for_the_best=count == 1).entries(request.aim, own)

    for found in search(request):
        entries += found
    if not any_good() and evidence.outgrew_sheet:
        entries[:] = [_bound_by_sheet(entry) for entry in entries]
        if smaller := _for_the_sheet(request):
            for found in search(smaller):
                entries += [_bound_by_sheet(_as_another_family(entry), "max_link") for entry in found]
    if not any_good() and request.minimise != "error":
        # The least error says best what is lacking; and it may be just enough.
        entries += _PathContest(request, request.links[-1], evidence).entries(Aim())
    good, rough = ranked(request, entries)
    is_strict = request.given.get("max_error") is not None
    if not good and (is_strict or not rough):
        best = min(rough, key=lambda entry: entry.answer.error, default=None)
        raise InfeasibleError(refusal(request, best, evidence))
    return _numbered(_with_each_size(_unlike(good if is_strict else good + rough)))


def _for_the_sheet(request: PathRequest) -> PathRequest | None:
    """With links so short that the frame mostly fits, unless the user has set their length."""
    assert request.shop.sheet
    longest = SHEET_SHARE * max(request.shop.sheet)
    is_free = request.given.get("max_link") is None and not request.like
    if is_free and FEWEST_CRANKS * request.least_crank <= longest < request.limits.max_link:
        return request.changed(max_link=longest)
    return None


def _bound_by_sheet(entry: Entry, *instead_of: str) -> Entry:
    others = (name for name in entry.answer.binding if name not in instead_of)
    return entry._replace(answer=replace(entry.answer, binding=("sheet", *others)))


def _as_another_family(entry: Entry) -> Entry:
    """A second search numbers its curves afresh, and they are no cognates of the first one's."""
    assert entry.family
    links, number = entry.family
    return entry._replace(family=(-links, number))


def _unlike(entries: list[Entry]) -> list[Entry]:
    """Without any that is much the same as a better one. Cognates stay, and so does a crank of the other sense."""
    kept: list[Entry] = []
    for entry in entries:
        rivals = (other for other in kept if other.name == entry.name and other.family != entry.family)
        if not any(entry.answer.is_like(other.answer) for other in rivals):
            kept.append(entry)
    return kept


def _with_each_size(entries: list[Entry]) -> list[Entry]:
    """The first few, among which the best of each number of links keeps a place, with its cognates."""
    best = {entry.links: entry.family for entry in reversed(entries)}.values()
    kept = sorted(range(len(entries)), key=lambda n: entries[n].family not in best)[:MOST_ANSWERS]
    return [entries[n] for n in sorted(kept)]


def _numbered(entries: list[Entry]) -> list[Entry]:
    """Four-bars that trace one curve name the first of them."""
    named = []
    for n, entry in enumerate(entries):
        first = next(m for m, other in enumerate(entries) if other.family == entry.family)
        named.append(entry._replace(name=f"{entry.name}, cognate of {first + 1}") if first < n else entry)
    return named


class _Finalist(NamedTuple):
    """A polished row that meets every limit. Its design is not yet made, since measuring that is slow."""

    problem: PathProblem
    descended: Floats
    done: Polished
    family: int


@dataclass
class _PathContest:
    """The race of every topology with this many links, and the stacking of its best rows."""

    request: PathRequest
    links: int
    evidence: Evidence
    for_the_best: bool = False  # rather than for a list
    shapes: list[Floats] = field(default_factory=list)  # of every finalist

    def entries(self, aim: Aim, progress: Progress = unwatched) -> list[Entry]:
        pool = placings(finishers(self.request, self.links, aim, part_of(progress, 0, 0.75)))
        if pool:
            self.evidence.nearest = pool[0][1:]
        found: list[Entry] = []
        for finalist in self._finalists(pool, part_of(progress, 0.75, 1), found):
            families = {entry.family for entry in found}
            if len(families) >= LISTED and (self.links, finalist.family) not in families:
                continue
            if entry := self._built(finalist):
                if len(found) >= CONTENDERS:  # so that the first answer is the same, with a list or without
                    first = min(self._cost(each) * each.handicap for each in found)
                    entry = entry._replace(handicap=max(entry.handicap, 1.0001 * first / self._cost(entry)))
                found.append(entry)
            if self.for_the_best and len(found) >= CONTENDERS:
                break
        return found

    def _finalists(
        self, pool: list[tuple[float, Problem, Floats]], progress: Progress, found: list[Entry]
    ) -> Iterator[_Finalist]:
        """The leaders, the best first. Others follow as long as too few have been `found` that stack."""
        runners = sorted(
            (
                (merit + math.log(self._handicap(problem, math.exp(min(merit, 0)))), problem, row)
                for merit, problem, row in pool
            ),
            key=lambda runner: runner[0],
        )[:MOST_POLISHED]
        while runners and (
            len(found) < CONTENDERS
            or (not self.for_the_best and len({entry.family for entry in found}) < LISTED)
        ):
            batch: list[_Finalist] = []
            lead = runners[0][0]
            while (
                runners and runners[0][0] < lead + BEHIND and len({each.family for each in batch}) < LEADERS
            ):
                progress(1 - len(runners) / MOST_POLISHED)
                batch += self._polished(
                    *runners.pop(0)[1:], evaluations=15 if found else EVALUATIONS[min(self.links, 6)]
                )
            yield from sorted(
                batch, key=lambda each: each.done.band * self._handicap(each.problem, each.done.band)
            )

    def _handicap(self, problem: Problem, error: float) -> float:
        """A factor on the cost of a design with this error, over the diameter."""
        assert isinstance(problem, PathProblem) and isinstance(problem.topology, Tracer | LikeTracer)
        if problem.topology.space.clockwise == self.request.senses[0]:
            return 1.0
        floor = SENSE_FLOOR + self.request.shop.cut_error / 2 / self.request.size
        return 1 + SENSE_GAIN + (floor / max(error, 1e-12) if problem.aim == "error" else 0)

    def _cost(self, entry: Entry) -> float:
        return max(entry.answer.cost(self.request.aim), 1e-12)

    @np.errstate(all="ignore")
    def _polished(self, problem: Problem, row: Floats, evaluations: int) -> list[_Finalist]:
        """With its cognates, which are offered as they are or not at all: tuned, they would trace other curves."""
        assert isinstance(problem, PathProblem)
        if self._is_known(problem, row):
            return []
        family, done = len(self.shapes), polish(problem, row, evaluations)
        kin = [_Finalist(problem, row, done, family)]
        if not done.meets_limits or self._is_known(problem, done.row):
            return []
        self.shapes.append(problem.topology.features(done.row[None])[0])
        cognates = (
            problem.topology.cognates(problem, done.row) if isinstance(problem.topology, Tracer) else ()
        )
        for other, own in cognates:
            assert isinstance(other.topology, Tracer)
            if other.topology.space.clockwise in self.request.senses and not self._is_known(other, own):
                poses = other.poses(Fineness.DENSE)
                exact = Polished(own, poses, other.trial(own[None], poses))
                if exact.meets_limits:
                    self.shapes.append(other.topology.features(own[None])[0])
                    kin.append(_Finalist(other, own, exact, family))
        return kin

    def _is_known(self, problem: Problem, row: Floats) -> bool:
        shape = problem.topology.features(row[None])[0]
        return any(np.linalg.norm(shape - other) < 0.08 for other in self.shapes)

    def _built(self, finalist: _Finalist) -> Entry | None:
        """Where the error is a limit, it is the finished design's own figure that must meet it."""
        request, (problem, descended, done, family) = self.request, finalist
        for _ in range(3):
            found = candidate(problem, descended, done)
            answer = found and built(request, request.space, found, self.evidence)
            if not found or not answer:
                break
            if problem.aim == "error" or answer.error <= request.max_error:
                handicap = self._handicap(problem, answer.error / request.size)
                if request.minimise == "error" and request.shop.cut_error:
                    handicap *= 1 + PLAY * answer.figures["lost_motion"] / answer.error
                return Entry(self._name(found), self.links, answer, found, (self.links, family), handicap)
            problem = replace(problem, allowed=0.99 * problem.allowed * request.max_error / answer.error)
            done = polish(problem, done.row, 20)
            family = -1 - len(self.shapes)  # its curve has changed
            self.shapes.append(problem.topology.features(done.row[None])[0])
        return None

    def _name(self, found: Candidate) -> str:
        name = found.problem.topology.name
        if not self.request.like:
            name = f"{'Watt-driven ' * name.startswith('Watt')}{BARS[self.links]}"
        return name + ", clockwise" * mechanism_of(found.design).chain.clockwise
