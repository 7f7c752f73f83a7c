"""Any planar linkage, stated link by link."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..analysis.chart import TimingChart
from ..analysis.guidance import BODY, GuidanceTask
from ..analysis.output import Stretch
from ..analysis.reaching import reached
from ..analysis.redundancy import rounding_warnings
from ..analysis.stretch import Wanted, choose
from ..analysis.targets import PathTarget, PosesTarget
from ..errors import InputError
from ..kinematics.chain import FRAME, Links
from ..kinematics.dead_points import range_round
from ..kinematics.drives import Actuator
from ..kinematics.driving import OUT_OF_SCOPE, StatedDrive, is_linear, stated_drive
from ..kinematics.dyads import Guide, Pose, line_of
from ..kinematics.from_pose import measured
from ..kinematics.large_groups import StatedGroup
from ..kinematics.motion import Motion
from ..kinematics.parallelogram import PARALLEL, parallelograms
from ..kinematics.redundant import moved_by, redundant_parts
from ..kinematics.strokes import FreeStroke
from ..kinematics.structure import Step, chain_from
from ..sketches.sketch import DrawnSketch, Reading
from ..words import degrees, dimension, listed, millimetres
from .description import Description
from .design import Design, varied
from .from_sketch import sketched
from .mechanism import Mechanism, last_link
from .naming import name_of, sizes, stroke_in_words, task_description
from .steps import loaded_step, saved_step, scaled_step
from .tasks import SavedTask, checked_angles, checked_task, require_fit, saved_task, scaled_task

MOST_LINKS = 64
MOST_HOLES = 32

Feature = tuple[float, float] | Guide


@dataclass(frozen=True, init=False)
class Linkage(Design):
    """Rigid links, each with named holes and guides in its own coordinates.

    A name that links share is a joint, and the link named "frame" stands still. Each method
    returns a new Linkage.

    >>> hoeken = (Linkage()
    ...     .link("frame", O=(0, 0), C=(40, 0))
    ...     .link("crank", O=(0, 0), A=(20, 0))
    ...     .link("coupler", A=(0, 0), B=(50, 0), F=(100, 0))
    ...     .link("rocker", C=(0, 0), B=(50, 0))
    ...     .drive("crank").dyad("coupler", "rocker", branch=1).output("F"))
    >>> hoeken.motion([90, 180]).position("F").round(9).tolist()
    [[80.0, 80.0], [40.0, 80.0]]
    """

    kind: ClassVar[str] = "linkage"
    _read_sketch: ClassVar[Callable[[object], DrawnSketch]]

    _links: tuple[tuple[str, tuple[tuple[str, Feature], ...]], ...] = ()
    _crank: StatedDrive | None = None
    _range: tuple[float, float] | None = None
    _clockwise: bool = False
    _steps: tuple[Step, ...] = ()
    _traced: str | None = None
    _stretch: Stretch | None = None
    _task: SavedTask | None = None
    # From a drawing: the input in it, and whether the range was chosen here. Neither is saved.
    _drawn: float | None = field(default=None, repr=False, compare=False)
    _range_chosen: bool = field(default=False, repr=False, compare=False)
    _reading: Reading | None = field(default=None, repr=False, compare=False)
    # The furthest that a drawn hole was moved to undo rounding.
    _trued: float = field(default=0.0, repr=False, compare=False)

    def __init__(self) -> None:
        pass

    def link(self, name: str, /, **holes: Sequence[float] | Guide) -> Self:
        """Add a link. Each hole is (x, y) in mm; a Guide in its place makes a sliding joint."""
        if checks.label("link", name) in dict(self._links):
            raise InputError(f"Give each link its own name: there are two named {name}.")
        if len(self._links) >= MOST_LINKS or len(holes) > MOST_HOLES:
            raise InputError(f"Use at most {MOST_LINKS} links, with at most {MOST_HOLES} holes each.")
        if not holes:
            raise InputError(f"Give link {name} its holes, such as A=(0, 0).")
        features = tuple(
            (
                checks.label("hole", hole),
                at if isinstance(at, Guide) else checks.point(f"{hole} in {name}", at),
            )
            for hole, at in holes.items()
        )
        return varied(self, _links=(*self._links, (name, features)), _known_as=None, _reading=None)

    def drive(
        self, link: str | Sequence[str], *, range: Sequence[float] | None = None, clockwise: bool = False
    ) -> Self:
        """Name the input. The crank angle is that of its x axis; `range` is for one that rocks.

        A link that slides on the frame is pushed, and two pins have an actuator between them: the
        input and `range` are then in mm. With `clockwise` a crank's angle grows that way, in `range`
        too. Any change leaves its task behind.
        """
        crank = stated_drive(link)
        if crank[::-1] == self._crank and isinstance(crank, tuple):
            crank = crank[::-1]  # the same actuator, whose bore still runs the same way
        is_stroke = is_linear(self._geometry, crank)
        if checks.switch("clockwise", clockwise) and is_stroke:
            raise InputError("Leave out clockwise: it is for a crank, and this input is a length.")
        checked_range = checks.stroke_range if is_stroke else checks.crank_range
        ends = None if range is None else checked_range(range)
        drawn = self._drawn if crank == self._crank else None
        if clockwise != self._clockwise and drawn is not None:
            drawn = -drawn
        same = (crank, ends, clockwise) == (self._crank, self._range, self._clockwise)
        driven = varied(self, _crank=crank, _range=ends, _clockwise=clockwise)
        return varied(driven, _drawn=drawn, _range_chosen=False, _task=self._task if same else None)

    def dyad(self, first: str, second: str, *, branch: int = 1, parallel: bool = False) -> Self:
        """Place two more links, which are joined to each other and each to a placed link.

        With three pins, branch 1 has the middle one left of the line from first's outer pin to
        second's. docs/own-linkage.md has the dyads with guides. With `parallel`, the two close a
        parallelogram and stay parallel through its change points, so they have no branch.
        """
        side = checks.sign("branch", branch)
        side = PARALLEL if checks.switch("parallel", parallel) else side
        step = (checks.label("link", first), checks.label("link", second), side)
        return varied(self, _steps=(*self._steps, step))

    def output(
        self,
        name: str,
        *,
        start: float | None = None,
        span: float | None = None,
        max_error: float | None = None,
    ) -> Self:
        """Name the point or the link to measure, and its straight stretch or dwell.

        Give `start` and `span`; or `span` alone, for the best start; or `max_error`, for the
        longest span. The last two measure the linkage, so they need it to be complete.
        Another output, or any stretch, takes the place of its task.
        """
        wanted, name = Wanted(start, span, max_error), checks.label("output", name)
        task = self._task if name == self._traced and wanted == Wanted() else None
        linkage = varied(self, _traced=name, _stretch=None, _task=task)
        if wanted.start is not None and wanted.span is not None:
            return varied(linkage, _stretch=(wanted.start, wanted.span))
        if wanted == Wanted():
            return linkage
        mechanism = linkage._mechanism
        return varied(linkage, _stretch=choose(mechanism.output, mechanism.chain, wanted))

    @classmethod
    def from_pose(
        cls,
        *,
        points: Mapping[str, Sequence[float] | Guide],
        links: Mapping[str, Sequence[str]],
        drive: str | Sequence[str],
        output: str | None = None,
        range: Sequence[float] | None = None,
        clockwise: bool = False,
    ) -> Self:
        """A linkage from a drawing of one pose: where each point is, and which points each link has.

        The crank angle is that of the line from the crank's pivot to its first other point.
        A linear input, or a crank that only rocks, with no `range`, gets the free one round the drawn pose.
        """
        drawn = checks.table("points", points)
        linkage = cls()
        for link, names in checks.table("links", links).items():
            own = [
                checks.choice(f"each point of {link}", n, drawn)
                for n in checks.series(link, names, "a list of points")
            ]
            linkage = linkage.link(link, **{name: drawn[name] for name in own})
        if unused := [str(name) for name in drawn if not any(name in names for names in links.values())]:
            raise InputError(f"Put {listed(unused)} on a link, or leave it out of points.")
        given = linkage.drive(drive, range=range, clockwise=clockwise)._range
        given = (-given[1], -given[0]) if given and clockwise else given
        local, driver, steps, angle, trued = measured(linkage._geometry, stated_drive(drive), given)
        rows = tuple((link, tuple((n, _feature(at)) for n, at in own.items())) for link, own in local.items())
        linkage = varied(linkage, _links=rows, _steps=tuple(steps), _trued=trued)
        linkage = linkage.drive(
            driver.pins if isinstance(driver, Actuator) else drive, range=range, clockwise=clockwise
        )
        angle = -angle if clockwise else angle
        linkage = varied(linkage, _drawn=angle)
        if range is None:
            mechanism = linkage._mechanism
            if ends := mechanism.chain.range or range_round(mechanism.chain, mechanism.dead_points, angle):
                linkage = varied(linkage, _range=ends, _range_chosen=True)
        if output is not None:
            linkage = linkage.output(checks.choice("output", output, [*drawn, *links]))
        return linkage

    @classmethod
    def from_sketch(
        cls,
        path: str | os.PathLike[str],
        *,
        drive: str | Sequence[str] | None = None,
        output: str | None = None,
        range: Sequence[float] | None = None,
        clockwise: bool = False,
    ) -> Self:
        """A linkage from a DXF of one pose. Each line or polyline is a link, pinned where corners meet.

        Layer `frame` stands still, and a text beside a pin names it. `drive` is a fixed pivot, its link,
        or an actuator's two pins. Lengths are read in the drawing's unit; `range` is in degrees or mm.
        """
        sketch = cls._read_sketch(path)
        linkage, reading = sketched(cls.from_pose, sketch, drive, output, range=range, clockwise=clockwise)
        return varied(linkage, _reading=reading)

    def motion(self, angles: ArrayLike, *, rpm: float | None = None) -> Motion:
        """The linkage at these crank angles, in degrees, or linear inputs, in mm. No dead point may lie among them."""
        speed = self._mechanism.speed(rpm)
        return Motion(self._bay.chain, self._mechanism.reached(angles), speed)

    @property
    def linkage(self) -> Linkage:
        return self

    @property
    def binding(self) -> tuple[str, ...]:
        """For a linkage that a search has just found: the limits that it sits on, the costliest first."""
        return self._binding or ()

    @property
    def warnings(self) -> tuple[str, ...]:
        """What a designer should know before building it, a line each."""
        trued = max(self._trued, moved_by(self._geometry, self._mechanism.chain.links))
        return (*self._range_warnings(), *super().warnings, *rounding_warnings(trued))

    def _range_warnings(self) -> tuple[str, ...]:
        chain = self._mechanism.chain
        if not chain.drive.periodic and (self._range_chosen or not self._range):
            low, high = map(millimetres, chain.ends)
            chosen = (
                f"The {chain.drive.noun}'s range is taken as {low} to {high}, short of any dead point. "
                f"Give range for your own {chain.drive.noun}'s stroke."
            )
            return (chosen,)
        if not (self._range and self._range_chosen):
            return ()
        low, high = map(degrees, self._range)
        if longer := next((point.group for point in self._mechanism.dead_points if point.comes_round), None):
            chosen = (
                f"The crank's range is taken as {low} to {high}, round the drawn pose: {listed(longer.links)} "
                "do not come back to the same pose after one turn. Only that range is checked."
            )
            return (chosen,)
        chosen = (
            f"The crank only rocks, so its range is taken as {low} to {high}: round the drawn pose, "
            "and short of its dead points. Give range for another."
        )
        return (chosen,)

    @property
    def dimensions(self) -> dict[str, Any]:
        start, span = self._stretch or (None, None)
        # A stroke that is chosen round the drawn pose could not be found again without it.
        ends = self._mechanism.chain.range if self._is_linear and self._drawn is not None else self._range
        return {
            "links": {name: {hole: _saved(at) for hole, at in own} for name, own in self._links},
            "drive": list(self._crank) if isinstance(self._crank, tuple) else self._crank,
            "range": ends and list(ends),
            **({"clockwise": True} if self._clockwise else {}),
            "dyads": [saved_step(step) for step in self._steps],
            "output": self._traced,
            "start": start,
            "span": span,
        }

    def _scaled(self, factor: float) -> Self:
        def grown(at: Feature) -> Feature:
            if isinstance(at, Guide):
                return Guide(at.x * factor, at.y * factor, at.angle)
            return checks.point("a hole", (at[0] * factor, at[1] * factor))

        links = tuple((link, tuple((name, grown(at)) for name, at in own)) for link, own in self._links)
        task = self._task and scaled_task(self._task, factor, self._mechanism.output.kind == "lever")
        reading = self._reading
        if reading:
            reading = reading._replace(facts=(*reading.facts, ("  scaled", f"by {factor:g}, after reading")))
        linkage = varied(self, _links=links, _task=task, _reading=reading)
        if not self._is_linear:
            return linkage
        return varied(
            linkage,
            _range=self._range and tuple(end * factor for end in self._range),
            _stretch=self._stretch and tuple(length * factor for length in self._stretch),
            _drawn=self._drawn and self._drawn * factor,
            _steps=tuple(scaled_step(step, factor) for step in self._steps),
        )

    def _description(self) -> Description:
        if following := self._mechanism.following:
            return task_description(following)
        words = [f"{link} ({', '.join(dict(holes))})" for link, holes in self._links]
        if self._known_as or self._reading:
            words = list(sizes(self._mechanism.output))
        if self._clockwise:
            words.append(dimension("clockwise", True))
        if self._is_linear:
            words.append(stroke_in_words(self._mechanism.chain))
        elif self._range:
            words.append(dimension("range", self._range))
        title = f"Linkage of {len(self._links)} links, measured at {self._mechanism.output.name}"
        if (name := name_of(self._mechanism.chain) if self._has_circuit else "").startswith("Stephenson"):
            title = f"{name}, measured at {self._mechanism.output.name}"
        reading = self._reading
        as_read = reading and (reading.drive, reading.output) == (self._crank, self._mechanism.output.name)
        return Description(title, tuple(words), reading=reading if as_read else None)

    def _stretched(self, wanted: Wanted, stretch: Stretch) -> Self:
        return varied(self, _traced=self._mechanism.output.name, _stretch=stretch, _task=None)

    @property
    def _format(self) -> int:
        chain = self._mechanism.chain
        is_special = bool(parallelograms(chain) or redundant_parts(chain))
        has_new_group = any(group.kind in ("PRP", "large") for group in chain.groups)
        return 2 if has_new_group or self._task or self._is_linear or self._clockwise or is_special else 1

    def _saved_task(self) -> dict[str, Any] | None:
        return saved_task(self._task) if self._task else None

    @property
    def _has_circuit(self) -> bool:
        return any(isinstance(step, StatedGroup) for step in self._steps)

    @property
    def _is_linear(self) -> bool:
        return self._crank is not None and is_linear(self._geometry, self._crank)

    @property
    def _geometry(self) -> Links:
        return {
            name: {hole: line_of(at) if isinstance(at, Guide) else complex(*at) for hole, at in own}
            for name, own in self._links
        }

    @cached_property
    def _mechanism(self) -> Mechanism:
        if self._crank is None:
            raise InputError("Name the input link with drive(): nothing turns this linkage.")
        chain = chain_from(self._geometry, self._crank, self._steps, self._range, self._clockwise)
        if not (chain.range or chain.drive.periodic):
            chain = replace(chain, range=FreeStroke(chain, None, self._drawn).usual_range())
        return Mechanism(chain, self._traced, self._stretch, self._drawn, self._task)

    @classmethod
    def _from_dimensions(cls, dimensions: object) -> Self:
        keys = ("links", "drive", "dyads", "range", "output", "start", "span", "clockwise")
        for key in checks.table("dimensions", dimensions):
            if key in ("drives", "inputs", "gear", "gears", "cam", "cams"):
                raise InputError(f"Take {key} out of dimensions. {OUT_OF_SCOPE}")
        saved = checks.table("dimensions", dimensions, keys, keys[:3])
        linkage = cls()
        for name, holes in checks.table("links", saved["links"]).items():
            own = checks.table(f"link {name}", holes)
            linkage = linkage.link(name, **{hole: _loaded(hole, at) for hole, at in own.items()})
        linkage = linkage.drive(
            saved["drive"], range=saved.get("range"), clockwise=saved.get("clockwise", False)
        )
        steps = checks.series("dyads", saved["dyads"], "a list")[:MOST_LINKS]
        linkage = varied(linkage, _steps=tuple(map(loaded_step, steps)))
        last = last_link(linkage._mechanism.chain)
        start, span = saved.get("start"), saved.get("span")
        if saved.get("output") is None and start is None and span is None:
            return linkage
        return linkage.output(
            last if saved.get("output") is None else saved["output"], start=start, span=span
        )


def lend_sketch_reader(reader: Callable[[object], DrawnSketch]) -> None:
    Linkage._read_sketch = reader


def with_task(linkage: Linkage, task: SavedTask) -> Linkage:
    """The linkage, with its output measured against a timing chart, a path or poses."""
    if linkage._is_linear:
        raise InputError("Leave out the task, or drive a crank: a task is measured against the crank angle.")
    if linkage._stretch:
        raise InputError("Leave out start and span, or the task: the output is measured by only one of them.")
    require_fit(task, linkage._range)
    has_poses = isinstance(task, GuidanceTask) and isinstance(task.target, PosesTarget)
    if has_poses and (BODY not in dict(linkage._links) or linkage._traced != BODY):
        raise InputError(f"Name the link that takes the poses {BODY}, and make it the output.")
    return varied(linkage, _task=task)


def timed(
    linkage: Linkage, chart: TimingChart, times: ArrayLike, sense: int = 1, on_line: bool = False
) -> Linkage:
    """The linkage as an answer to a chart, whose range it takes. `times` has a crank angle for each row.

    A free row moves to where the output really turns, or passes it. One beside a law keeps its time,
    since that sets the law's span.
    """
    ends = None if chart.is_full_turn else chart.ends
    bare = varied(linkage, _range=ends, _range_chosen=False, _stretch=None)
    rough = with_task(bare, checked_task(chart, times, sense, on_line))
    timing = rough._mechanism.timing
    assert timing is not None
    return varied(rough, _traced=timing.output.name, _task=timing.snapped())


def tracing(linkage: Linkage, target: PathTarget, reached_at: ArrayLike | None = None) -> Linkage:
    """The linkage as an answer to a path, which its output point follows.

    `reached_at` has a crank angle for each point, or for an open curve's first point and its last.
    Each moves to where the path really comes nearest. Timed points have their own.
    """
    bare = varied(linkage, _range_chosen=False, _stretch=None, _task=None)
    roughly = None if reached_at is None else np.asarray(reached_at, float)
    angles = reached(bare._mechanism.output, target, roughly)
    return with_task(bare, GuidanceTask(target, tuple(angles.tolist())))


def posing(linkage: Linkage, target: PosesTarget, reached_at: ArrayLike) -> Linkage:
    """The linkage as an answer to poses, which its link `body` takes at these crank angles."""
    bare = varied(linkage, _range_chosen=False, _stretch=None, _traced=BODY)
    return with_task(bare, GuidanceTask(target, checked_angles(reached_at, len(target.origins))))


def with_fixings(linkage: Linkage, fixings: tuple[complex, ...]) -> Linkage:
    """An answer to poses, whose kit cuts these spare holes in the body."""
    assert isinstance(linkage._task, GuidanceTask)
    return varied(linkage, _task=replace(linkage._task, fixings=fixings))


def on_frame(linkage: Linkage, **features: Feature) -> Linkage:
    """The linkage with more holes or guides in its frame."""
    links = ((name, (*own, *features.items()) if name == FRAME else own) for name, own in linkage._links)
    return varied(linkage, _links=tuple(links))


def _feature(at: complex | Pose) -> Feature:
    if isinstance(at, Pose):
        return Guide(at.origin.real, at.origin.imag, float(np.angle(at.axis, deg=True)))
    return at.real, at.imag


def _saved(at: Feature) -> object:
    return {"x": at.x, "y": at.y, "angle": at.angle} if isinstance(at, Guide) else list(at)


def _loaded(name: str, at: Any) -> Any:
    keys = ("x", "y", "angle")
    return Guide(**checks.table(f"guide {name}", at, keys, keys)) if isinstance(at, dict) else at
