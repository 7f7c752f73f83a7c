"""Join a drawing's strokes into one curve, or say why they make none, and where."""

from collections import Counter
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely

from linksynth.errors import InputError
from linksynth.geometry import bounds
from linksynth.words import figure

from .strokes import Polyline, Stroke

# Of the drawing's size: ends that miss by less than this are meant to meet.
HAIR = 2e-3
# Of the curve's length: ends that miss by less than this are a gap, and by more an open curve's.
GAP = 0.05
MOST_CORNERS = 5000
_EXACT = 1e-9
_MOST_MEETINGS = 100_000


class _Joined(NamedTuple):
    """Strokes end to end. `onward` is the length drawn this way less that drawn the other way."""

    points: Polyline
    first: Stroke
    onward: float
    closed: bool = False


def one_curve(strokes: list[Stroke], source: str) -> tuple[Polyline, bool]:
    """A fine polyline, the way that most of it was drawn, and whether it is closed. If so, no point is repeated."""
    drawn = [stroke for stroke in strokes if _length(stroke.points) > 0]
    drawn = [stroke for stroke in drawn if not stroke.aid] or drawn
    if not drawn:
        raise InputError(
            f"Draw a curve in {source}, where it is visible: it has none. Text and pictures must be made into paths."
        )
    size = _size(np.concatenate([stroke.points for stroke in drawn]))
    runs = _best_runs(drawn, size, source)
    if len(runs) > 1:
        raise _not_one(runs, size, source)
    (run,) = runs
    gap, length = abs(run.points[-1] - run.points[0]), _length(run.points)
    if _has_gap(run):
        raise InputError(
            f"Close the gap of {figure(gap)} mm in {source}, from {_at(run.points[-1])} to {_at(run.points[0])}. "
            f"For an open curve, leave its ends over {figure(GAP * length)} mm apart."
        )
    points = _evened(run.points if run.onward >= 0 else run.points[::-1], source)
    return (points[:-1] if run.closed else points), run.closed


def _best_runs(strokes: list[Stroke], size: float, source: str) -> list[_Joined]:
    """The two sides of a cusp pass for rough copies of each other. So rough copies stay, if the curve needs them."""
    fewer, more = (_without_copies(strokes, hair * size, source) for hair in (HAIR, _EXACT))
    without = _runs(fewer, size, source)
    if len(fewer) == len(more):
        return without
    kept = _runs(more, size, source)
    if len(kept) == len(without) == 1:
        only_a_tip = _length(kept[0].points) < _length(without[0].points) + 4 * HAIR * size
        return kept if only_a_tip or _has_gap(without[0]) else without
    return min(without, kept, key=len)


def _runs(strokes: list[Stroke], size: float, source: str) -> list[_Joined]:
    # A stroke that keeps no direction has a say only if no other does.
    runs = [
        _Joined(stroke.points, stroke, _length(stroke.points) * (1 if stroke.directed else 1e-9))
        for stroke in strokes
    ]
    # The nearest ends join first, so that pieces shorter than a hair keep their order.
    for reach in size * np.geomspace(HAIR * 1e-6, HAIR, 13):
        runs = _joined(runs, reach, source)
        runs = [run for run in runs if _size(run.points) > reach] or runs
    return runs


def _has_gap(run: _Joined) -> bool:
    return not run.closed and bool(abs(run.points[-1] - run.points[0]) < GAP * _length(run.points))


def _length(points: Polyline) -> float:
    return float(np.abs(np.diff(points)).sum())


def _size(points: Polyline) -> float:
    low, high = bounds(points)
    return max((high - low).real, (high - low).imag)


def _line(points: Polyline) -> shapely.LineString:
    return shapely.LineString(np.column_stack([points.real, points.imag]))


def _at(point: complex) -> str:
    return f"({round(point.real, 2) + 0.0:g}, {round(point.imag, 2) + 0.0:g})"


def _neighbours(shapes: Any, others: Any, reach: Any, source: str) -> list[tuple[int, int]]:
    """Each of `shapes` with each of `others` within reach. In batches, to stop early at a heap of them."""
    tree = shapely.STRtree(others)
    reaches = np.broadcast_to(reach, len(shapes))
    pairs: list[tuple[int, int]] = []
    for start in range(0, len(shapes), 256):
        batch = slice(start, start + 256)
        ours, theirs = tree.query(shapes[batch], "dwithin", reaches[batch])
        pairs += zip((ours + start).tolist(), theirs.tolist(), strict=True)
        if len(pairs) > _MOST_MEETINGS:
            raise InputError(f"Save the curve alone: {source} has a great many strokes on top of each other.")
    return pairs


def _without_copies(strokes: list[Stroke], hair: float, source: str) -> list[Stroke]:
    """Leave out each stroke that lies all along a longer one, or an earlier one as long."""
    lines = np.array([_line(stroke.points) for stroke in strokes])
    lengths = shapely.length(lines)
    reach = np.minimum(hair, lengths / 10)
    middles = shapely.line_interpolate_point(lines, lengths / 2)
    copies: set[int] = set()
    for copy, other in sorted(_neighbours(middles, lines, reach, source), reverse=True):
        if copy == other or {copy, other} & copies or lengths[copy] > lengths[other] + 4 * reach[copy]:
            continue
        samples = shapely.line_interpolate_point(lines[copy], np.linspace(0, lengths[copy], 101))
        if shapely.distance(samples, lines[other]).max() <= reach[copy]:
            copies.add(copy)
    return [stroke for n, stroke in enumerate(strokes) if n not in copies]


def _ends(runs: list[_Joined]) -> Polyline:
    """End 2n is the start of run n, and end 2n + 1 its finish."""
    return np.array([run.points[end] for run in runs for end in (0, -1)])


def _dots(points: Polyline) -> Any:
    return shapely.points(points.real, points.imag)


def _joined(runs: list[_Joined], reach: float, source: str) -> list[_Joined]:
    """Join the ends that have each other within reach, and no third."""
    dots = _dots(_ends(runs))
    near = [
        (end, other)
        for end, other in _neighbours(dots, dots, reach, source)
        if end != other and not runs[end // 2].closed and not runs[other // 2].closed
    ]
    choices = Counter(end for end, _ in near)
    partner = {end: other for end, other in near if choices[end] == choices[other] == 1}
    joined = []
    used: set[int] = set()
    for n, run in enumerate(runs):
        if n in used:
            continue
        entries = _walk(2 * n, partner)
        closed = partner.get(entries[-1] ^ 1) == 2 * n
        if not closed:
            entries = [end ^ 1 for end in _walk(2 * n + 1, partner)[:0:-1]] + entries
        used.update(end // 2 for end in entries)
        pieces = [runs[end // 2].points[:: -1 if end % 2 else 1] for end in entries]
        # Each piece starts where the last one ends, so that an overlap does not double back.
        points = np.concatenate([pieces[0][:1], *(piece[1:] for piece in pieces)])
        if closed:
            points[-1] = points[0]
        onward = sum(runs[end // 2].onward * (-1 if end % 2 else 1) for end in entries)
        joined.append(_Joined(points, run.first, onward, closed or run.closed))
    return joined


def _walk(start: int, partner: dict[int, int]) -> list[int]:
    """The end by which each run is entered, until there is no next one or the walk is back."""
    entries = [start]
    while (entry := partner.get(entries[-1] ^ 1, start)) != start:
        entries.append(entry)
    return entries


def _not_one(runs: list[_Joined], size: float, source: str) -> InputError:
    loose = [run for run in runs if not run.closed]
    ends = _ends(loose)
    if loose:
        for end, n in _neighbours(_dots(ends), [_line(run.points) for run in runs], HAIR * size, source):
            if runs[n] is not loose[end // 2]:
                return InputError(
                    f"Delete a branch at {_at(ends[end])} mm in {source}, or draw the curve as one path: "
                    "it goes more than one way there."
                )
    if len(loose) == len(runs) <= 100:
        owner = np.arange(len(ends)) // 2
        apart = np.where(owner[:, None] == owner, np.inf, np.abs(ends[:, None] - ends))
        one, other = np.unravel_index(apart.argmin(), apart.shape)
        if apart.min() < GAP * sum(_length(run.points) for run in runs):
            return InputError(
                f"Close the gap of {figure(apart.min())} mm in {source}, from {_at(ends[one])} to {_at(ends[other])}, "
                f"or keep one piece: the curve is in {len(runs)} pieces."
            )
    longest = sorted(runs, key=lambda run: -_length(run.points))[:3]
    named = "; ".join(f"{run.first.name} from {' to '.join(map(_at, bounds(run.points)))}" for run in longest)
    more = f"; and {len(runs) - 3} more" if len(runs) > 3 else ""
    return InputError(
        f"Keep one curve in {source}, and delete or hide the rest: it has {len(runs)} curves: {named}{more}."
    )


def _evened(points: Polyline, source: str) -> Polyline:
    """With no needless point on a bend, every corner kept, and points along the straights too."""
    size = _size(points)
    for stray in (1e-5, 1e-4):
        kept = shapely.get_coordinates(shapely.simplify(_line(points), stray * size, preserve_topology=False))
        is_closed = bool(points[0] == points[-1])
        if len(kept) - is_closed <= MOST_CORNERS and _length(points) <= 50 * size:
            corners = kept[:, 0] + 1j * kept[:, 1]
            sides = [
                np.linspace(start, end, int(np.ceil(100 * abs(end - start) / size)), endpoint=False)
                for start, end in pairwise(corners)
            ]
            return np.concatenate([*sides, corners[-1:]])
    raise InputError(
        f"Simplify the curve in {source}: it has over {MOST_CORNERS:,} corners, or a length over 50 times its size."
    )
