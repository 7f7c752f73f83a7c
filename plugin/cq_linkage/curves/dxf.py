"""What is visible in a DXF file's model space: its entities with their blocks unpacked, its unit, and its strokes."""

import math
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice, pairwise
from pathlib import Path
from struct import error as StructError
from typing import Any, NamedTuple

import numpy as np
from ezdxf.filemanagement import readfile
from ezdxf.lldxf.const import VTX_SPLINE_FRAME_CONTROL_POINT, DXFError
from ezdxf.math import Matrix44, Vec3, arc_angle_span_deg, fit_points_to_cad_cv

from linksynth.checks import shown
from linksynth.errors import InputError
from linksynth.reading.spreadsheet import UnreadWarning

from .strokes import (
    MOST_ITEMS,
    MOST_NESTING,
    MOST_POINTS,
    Stroke,
    along_arc,
    flat,
    gathered,
    require_readable,
    too_much,
)

# By $INSUNITS. A drawing with no unit is taken to be in mm.
_MM_PER_UNIT = {
    0: 1,
    1: 25.4,
    2: 304.8,
    4: 1,
    5: 10,
    6: 1000,
    8: 25.4e-6,
    9: 0.0254,
    10: 914.4,
    13: 1e-3,
    14: 100,
}
_METRES = 6
_LARGEST_IN_METRES = 10
_CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE")
_AIDS = re.compile(r"cent(er|re)|construction|defpoints|phantom|dashdot", re.IGNORECASE)


class PlacedEntity(NamedTuple):
    """`place` takes the entity's world coordinates, which are its block's if it is in one, to the drawing's mm."""

    entity: Any
    layer: str
    place: Matrix44


def dxf_drawing(path: Path) -> tuple[list[PlacedEntity], float | None]:
    """Entities of every type, in the order drawn; and the mm in its unit, if it states one."""
    require_readable(path)
    with reading(path):
        document = readfile(path)
        unit = document.header.get("$INSUNITS", 0)
        if unit not in _MM_PER_UNIT:
            raise InputError(
                f"Save {path} in mm or inches: its unit, $INSUNITS {shown(unit)}, is none for a machine."
            )
        hidden = {layer.dxf.name.lower() for layer in document.layers if layer.is_off() or layer.is_frozen()}
        every = list(islice(_unpacked(document.modelspace(), Matrix44(), hidden, "0", 0), MOST_ITEMS + 1))
        if len(every) > MOST_ITEMS:
            raise too_much(path)
        visible = [each for each in every if each is not None]
        scale = _MM_PER_UNIT[unit]
        if unit == _METRES and (size := _size(visible, path)) > _LARGEST_IN_METRES:
            # Some programs write metres when nobody chose a unit.
            scale = 1
            doubt = f"{path} is read in mm: it says metres, which would make it {size:.4g} m across."
            warnings.warn(doubt, UnreadWarning, stacklevel=2)
        in_mm = [each._replace(place=each.place @ Matrix44.scale(scale)) for each in visible]
        return in_mm, scale if unit else None


def dxf_strokes(path: Path) -> list[Stroke]:
    """Text, dimensions, hatching and points are no strokes."""
    entities, _ = dxf_drawing(path)
    with reading(path):
        return _strokes(entities, path)


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """ezdxf meets a damaged file with errors of many kinds, and not only as it opens it."""
    try:
        with np.errstate(all="ignore"):
            yield
    except InputError:
        raise
    except (
        DXFError,
        OSError,
        ValueError,
        LookupError,
        ArithmeticError,
        TypeError,
        AttributeError,
        AssertionError,
        StopIteration,
        StructError,
    ):
        raise InputError(
            f"Save {path} again as DXF: it is empty, damaged, or another kind of file."
        ) from None


def _unpacked(
    entities: Iterable[Any], place: Matrix44, hidden: set[str], block_layer: str, depth: int
) -> Iterator[PlacedEntity | None]:
    """None for each block and hidden entity, so that they count towards the limit too."""
    for entity in entities:
        if not entity.dxf.is_supported("layer"):
            continue
        layer = block_layer if entity.dxf.layer == "0" else entity.dxf.layer
        if layer.lower() in hidden or entity.dxf.invisible:
            yield None
        elif entity.dxftype() == "INSERT":
            if depth == MOST_NESTING:
                raise InputError(
                    f"Explode the blocks in {entity.doc.filename}: they nest over {MOST_NESTING} deep, "
                    "or one contains itself."
                )
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield None
                block = entity.doc.blocks[entity.dxf.name]
                yield from _unpacked(block, copy.matrix44() @ place, hidden, layer, depth + 1)
                yield from _unpacked(copy.attribs, place, hidden, layer, depth + 1)
        else:
            yield PlacedEntity(entity, layer, place)


def _size(entities: list[PlacedEntity], path: Path) -> float:
    points = np.concatenate([stroke.points for stroke in _strokes(entities, path)] or [np.zeros(1, complex)])
    return float(max(np.ptp(points.real), np.ptp(points.imag)))


def _strokes(entities: list[PlacedEntity], path: Path) -> list[Stroke]:
    def each_stroke() -> Iterator[Stroke]:
        for placed in entities:
            entity, layer, place = placed
            kind = entity.dxftype()
            if kind in _CURVES and (found := vertices(entity)):
                name = f"the {kind} on layer {shown(layer)}"
                points = flat(
                    np.array([each.xyz for each in place.transform_vertices(found)]), f"{name} of {path}"
                )
                # An arc is saved anticlockwise, whichever way it was drawn.
                yield Stroke(points, name, layer, directed=kind not in ("ARC", "ELLIPSE"), aid=is_aid(placed))

    return gathered(each_stroke(), path)


def is_aid(placed: PlacedEntity) -> bool:
    return bool(_AIDS.search(f"{placed.layer} {placed.entity.dxf.linetype}"))


def vertices(entity: Any, arcs: bool = True) -> list[Vec3]:
    """Without `arcs`, a polyline has only its corners."""
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return [dxf.start, dxf.end]
    if kind == "CIRCLE":
        return list(entity.vertices(360 * along_arc(math.tau)))
    if kind == "ARC":
        sweep = arc_angle_span_deg(dxf.start_angle, dxf.end_angle)
        return list(entity.vertices(dxf.start_angle + sweep * along_arc(math.radians(sweep))))
    if kind == "ELLIPSE":
        sweep = entity.construction_tool().param_span
        return list(entity.vertices(dxf.start_param + sweep * along_arc(sweep)))
    if kind == "SPLINE":
        return _spline(entity)
    if kind == "LWPOLYLINE":
        corners = [(complex(x, y), bulge * arcs) for x, y, bulge in entity.get_points("xyb")]
        return _bulged(entity, corners, dxf.elevation)
    kept = [each.dxf for each in entity.vertices if not each.dxf.flags & VTX_SPLINE_FRAME_CONTROL_POINT]
    if entity.is_2d_polyline:
        corners = [(complex(each.location.x, each.location.y), each.bulge * arcs) for each in kept]
        return _bulged(entity, corners, dxf.elevation.z)
    return [each.location for each in kept + kept[: entity.is_closed]] if entity.is_3d_polyline else []


def _spline(entity: Any) -> list[Vec3]:
    """Span by span, since a corner can only be at a knot."""
    if entity.closed and not entity.control_point_count():
        through = Vec3.list(entity.fit_points)
        if not through[0].isclose(through[-1]):
            through.append(through[0])
        # With two turns to spare, the middle one is as smooth at its seam as anywhere.
        spline = fit_points_to_cad_cv(through[:-1] * 2 + through)
        knots = sorted(set(spline.knots()))[len(through) - 1 : 2 * len(through) - 1]
    else:
        spline = entity.construction_tool()
        knots = sorted(set(spline.knots()[spline.degree : spline.count + 1]))
    steps = 1 if spline.degree == 1 else int(np.clip(4000 // len(knots), 8, 200))
    spans = [np.linspace(start, end, steps, endpoint=False) for start, end in pairwise(knots)]
    return list(spline.points(np.concatenate([*spans, knots[-1:]])))


def _bulged(entity: Any, corners: list[tuple[complex, float]], elevation: float) -> list[Vec3]:
    """A bulge is the tangent of a quarter of the arc from its corner to the next, anticlockwise."""
    points = [corner for corner, _ in corners[:1]]
    for (start, bulge), (end, _) in pairwise(corners + corners[: entity.is_closed]):
        if abs(bulge) > 1e-9:
            sweep = 4 * math.atan(bulge)
            turned = np.expm1(1j * sweep * along_arc(sweep)[1:-1]) / np.expm1(1j * sweep)
            points += (start + (end - start) * turned).tolist()
        points.append(end)
        if len(points) > MOST_POINTS:
            raise too_much(entity.doc.filename)
    return list(entity.ocs().points_to_wcs(Vec3(point.real, point.imag, elevation) for point in points))
