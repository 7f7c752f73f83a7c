"""Pictures of a spatial kit, as SVG: three views of the whole, and one for each step."""

import html
import math
from collections.abc import Collection, Mapping, Sequence

import numpy as np
import shapely

from linksynth.kinematics.jet import Points

from ...builds.spatial import SpatialBuild
from ...parts.profile import complex_points
from ...spatial.clearance import RigidBody
from ...spatial.fitment import FitmentRole
from ..palette import INK, METAL, YELLOW, colours
from ..paths import stroke_path
from ..spatial_scene import VIEWS, SeenSolid, scene, spot_on

# A picture is about as wide as a phone's page, so that its letters keep their size there.
WIDE, TALL, LETTERS, ROW = 280, 210, 12, 16
MOST_SCALE = 2.5
# With more names than this, the three views share them out.
MOST_NAMES = 12
# On paper in dark mode too, so that the palette holds.
STYLE = "display:block;width:100%;max-width:25rem;margin:auto;background:#fff"
HALO = 'stroke="#fff" stroke-width="2" paint-order="stroke"'


def spatial_views(build: SpatialBuild) -> dict[str, str]:
    """Each picture by its caption."""
    rig, links = build.arrangement.rig, build.frames(build.bench_poses[0])
    roles = (FitmentRole.ROD, FitmentRole.STUD, FitmentRole.SLIDING_SHAFT)
    named: list[RigidBody] = [*rig.boards, *(each for each in rig.fitments if each.role in roles)]
    scenes = {caption: scene(rig, links, view) for caption, view in VIEWS.items()}
    shares = dict.fromkeys(VIEWS, named)
    if len(named) > MOST_NAMES:
        shares = {caption: [] for caption in VIEWS}
        for body in named:
            showing = [caption for caption, seen in scenes.items() if spot_on(body, seen)[1]] or list(VIEWS)
            shares[min(showing, key=lambda caption: len(shares[caption]))].append(body)
    return {caption: picture(build, seen, caption, shares[caption]) for caption, seen in scenes.items()}


def picture(
    build: SpatialBuild,
    seen: list[SeenSolid],
    caption: str,
    named: Sequence[RigidBody],
    new: Collection[RigidBody] = (),
    names_hidden: bool = False,
) -> str:
    """What is `new` is yellow, and shows through whatever hides it."""
    # A build's first pieces are its boards.
    paints: dict[RigidBody, str] = dict(
        zip(build.arrangement.rig.boards, colours(build.pieces), strict=False)
    )
    left, low, right, high = shapely.total_bounds([each.outline for each in seen])
    scale = min((WIDE - 8) / (right - left), TALL / (high - low), MOST_SCALE)
    middle, half = complex(left + right, low + high) / 2, scale * (high - low) / 2

    def drawn(each: SeenSolid, paint: str) -> str:
        loops: list[Points] = [complex_points(each.outline.simplify(0.25 / scale)), *each.holes]
        path = "".join(stroke_path(((loop - middle) * scale).round(1)) + "Z" for loop in loops)
        return f'<path d="{path}" fill="{paint}"/>'

    shapes = "".join(
        drawn(each, YELLOW if each.body in new else paints.get(each.body, METAL)) for each in seen
    )
    through = "".join(drawn(each, YELLOW) for each in seen if each.body in new)
    spots = {}
    for body in named:
        spot, shows = spot_on(body, seen)
        if shows or names_hidden:
            spots[body.title.removeprefix("the ") + " (behind)" * (not shows)] = (spot - middle) * scale
    labels, top, bottom = _labels(spots, half)
    return (
        f'<svg style="{STYLE}" viewBox="{-WIDE / 2:g} {-top:.0f} {WIDE} {top - bottom:.0f}" role="img" '
        f'aria-label="{html.escape(caption)}"><g stroke="{INK}" stroke-width="0.35" fill-rule="evenodd">'
        f'{shapes}<g opacity="0.55">{through}</g></g>'
        f'<g font-size="{LETTERS}" fill="{INK}" text-anchor="middle" {HALO}>{labels}</g></svg>'
    )


def _labels(spots: Mapping[str, complex], half: float) -> tuple[str, float, float]:
    """In rows over and under a picture that reaches `half` each way, with leaders; and the heights that they reach."""
    by_height = sorted(spots, key=lambda name: spots[name].imag)
    lower = len(by_height) // 2
    leaders, texts, reach = [], [], []
    for sense, names in ((1, by_height[lower:]), (-1, by_height[:lower])):
        names.sort(key=lambda name: spots[name].real)
        count = math.ceil(sum(map(_width, names)) / WIDE)
        while any(sum(map(_width, names[n::count])) > WIDE and names[n::count][1:] for n in range(count)):
            count += 1
        for n in range(count):
            row, y = names[n::count], sense * (half + ROW * (n + 1))
            for name, x in zip(row, _spread(row, spots), strict=True):
                spot = complex(round(spots[name].real, 1), round(spots[name].imag, 1))
                line = stroke_path(np.array([spot, complex(x, y - sense * LETTERS * 0.6)]).round(1))
                leaders.append(
                    f'<path d="{line}" stroke="{INK}" stroke-width="0.4"/>'
                    f'<circle cx="{spot.real}" cy="{-spot.imag}" r="1.5" stroke-width="1"/>'
                )
                texts.append(f'<text x="{x:.1f}" y="{LETTERS / 3 - y:.1f}">{html.escape(name)}</text>')
        reach.append(sense * (half + ROW * (count + 0.6)))
    return "".join(leaders + texts), reach[0], reach[1]


def _width(name: str) -> float:
    return 0.58 * LETTERS * len(name) + 8


def _spread(row: list[str], spots: Mapping[str, complex]) -> list[float]:
    """The middle of each name: as near its spot as leaves room for the rest."""
    edge, places = -WIDE / 2, []
    for n, name in enumerate(row):
        start = min(max(edge, spots[name].real - _width(name) / 2), WIDE / 2 - sum(map(_width, row[n:])))
        places.append(start + _width(name) / 2)
        edge = start + _width(name)
    return places
