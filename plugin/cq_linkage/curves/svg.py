"""The visible strokes of an SVG file, in mm from the lower left corner of its page, with y up."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np
import svgelements
from svgelements import Matrix, Viewbox

from linksynth.checks import shown
from linksynth.errors import InputError

from .strokes import (
    MOST_ITEMS,
    MOST_NESTING,
    MOST_POINTS,
    Polyline,
    Stroke,
    along_arc,
    gathered,
    require_readable,
    too_much,
)

MOST_NUMBERS = 100_000
_PER_INCH = {"mm": 25.4, "cm": 2.54, "in": 1, "pt": 72, "pc": 6, "q": 101.6}
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_GROUPS = ("svg", "g", "a", "switch")
_SHAPES = ("path", "rect", "circle", "ellipse", "line", "polyline", "polygon")
_INHERITED = ("visibility", "fill", "stroke")
_UPRIGHT = ("y", "y1", "y2", "cy", "ry", "height")


def svg_strokes(path: Path) -> list[Stroke]:
    require_readable(path)
    data = path.read_bytes()
    try:
        root = ElementTree.fromstring(data.lstrip())
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(
            f"Save {path} again as SVG: it is empty, damaged, or another kind of file ({error})."
        ) from None
    if _tag(root) != "svg":
        raise InputError(f"Save {path} again as SVG: it is another kind of XML file.")
    # Illustrator's pixel is a point, and everyone else's is CSS's.
    pixels_per_inch = 72 if b"Generator: Adobe Illustrator" in data[:1000] else 96
    with np.errstate(all="ignore"):
        return gathered(_SvgPage(root, path, pixels_per_inch).strokes(), path)


def _tag(element: Element) -> str:
    return element.tag.removeprefix("{http://www.w3.org/2000/svg}")


def _name(element: Element) -> str:
    return f"{_tag(element)} {shown(element.get('id'))}" if element.get("id") else f"the {_tag(element)}"


def _declarations(text: str) -> dict[str, str]:
    pairs = (each.partition(":") for each in text.replace("!important", "").split(";"))
    return {key.strip(): value.strip() for key, _, value in pairs}


class _SvgPage:
    """A walk through the tree. svgelements reads path data, transforms and view boxes.

    Its own walk would draw markers and masks, pass over damage in silence, and follow `use` without limit.
    """

    def __init__(self, root: Element, path: Path, pixels_per_inch: int) -> None:
        self.root, self.path, self.pixels_per_inch = root, path, pixels_per_inch
        self.by_id = {element.get("id"): element for element in root.iter()}
        self.rules: dict[str, dict[str, str]] = {}
        for sheet in (element.text or "" for element in root.iter() if _tag(element) == "style"):
            for rule in re.sub(r"/\*.*?\*/", "", sheet, flags=re.DOTALL).split("}"):
                selectors, _, body = rule.partition("{")
                for selector in selectors.split(","):
                    self.rules.setdefault(selector.strip(), {}).update(_declarations(body))
        self.visited = 0
        self.page = 0j

    def strokes(self) -> Iterator[Stroke]:
        try:
            self.page = self._page_size()
        except (ValueError, ArithmeticError):
            raise InputError(
                f"Correct the width, height and viewBox of {self.path}: they give no page."
            ) from None
        scale = 25.4 / self.pixels_per_inch
        upright = Matrix(scale, 0, 0, -scale, 0, scale * self.page.imag)
        yield from self._walk(self.root, upright, self.page, {}, 0)

    def _page_size(self) -> complex:
        """In pixels. A side that is not given follows from the view box."""
        box = _view_box(self.root)
        width, height = (
            0
            if self.root.get(side, "auto").strip().endswith(("%", "auto"))
            else self._length(self.root, side, 0j)
            for side in ("width", "height")
        )
        if box is None:
            return complex(width, height)
        scale = width / box.width or height / box.height or 1
        return complex(width or scale * box.width, height or scale * box.height)

    def _length(self, element: Element, key: str, view: complex, default: str = "0") -> float:
        parts = re.fullmatch(
            rf"({_NUMBER})\s*(px|%|{'|'.join(_PER_INCH)})?", element.get(key, default).strip().lower()
        )
        if parts is None:
            raise ValueError(key)
        if parts[2] == "%":
            whole = abs(view) / 2**0.5 if key == "r" else view.imag if key in _UPRIGHT else view.real
            return float(parts[1]) * whole / 100
        return float(parts[1]) * (self.pixels_per_inch / _PER_INCH[parts[2]] if parts[2] in _PER_INCH else 1)

    def _style(self, element: Element, inherited: dict[str, str]) -> dict[str, str]:
        style = {key: inherited[key] for key in _INHERITED if key in inherited} | element.attrib
        classes = [
            f"{tag}.{name}" for tag in ("", _tag(element)) for name in element.get("class", "").split()
        ]
        for selector in (_tag(element), *classes, f"#{element.get('id')}"):
            style |= self.rules.get(selector, {})
        return style | _declarations(element.get("style", ""))

    def _walk(
        self,
        element: Element,
        outer: Any,
        view: complex,
        inherited: dict[str, str],
        depth: int,
        use: Element | None = None,
    ) -> Iterator[Stroke]:
        """`view` is the size that percentages are of, and `use` the element that refers to this one."""
        self.visited += 1
        if self.visited > 2 * MOST_ITEMS:
            raise too_much(self.path)
        if depth > MOST_NESTING + 1:  # the page itself is no group
            raise InputError(
                f"Ungroup {self.path}: it nests over {MOST_NESTING} deep, or a clone contains itself."
            )
        tag, style = _tag(element), self._style(element, inherited)
        is_drawn = tag in (*_GROUPS, *_SHAPES, "use") or (tag == "symbol" and use is not None)
        if (
            not is_drawn
            or style.get("display") == "none"
            or re.fullmatch(r"0\.?0*", style.get("opacity", "1"))
        ):
            return
        try:
            place = _transform(style.get("transform", "none")) * outer
            if tag in ("svg", "symbol"):
                inner, view = self._viewport(element, view, use)
                place = inner * place
            if tag == "use":
                place = Matrix.translate(*(self._length(element, key, view) for key in "xy")) * place
                link = element.get("href") or element.get("{http://www.w3.org/1999/xlink}href", "")
                yield from self._walk(
                    self.by_id[link.removeprefix("#")], place, view, style, depth + 1, element
                )
            elif tag not in _SHAPES:
                for child in element:
                    yield from self._walk(child, place, view, style, depth + 1)
            elif style.get("visibility") not in ("hidden", "collapse"):
                for local in _polylines(self._path_data(element, view), self.path):
                    x, y = local.real, local.imag
                    points = place.a * x + place.c * y + place.e + 1j * (place.b * x + place.d * y + place.f)
                    yield Stroke(points, _name(element), aid=self._is_aid(points, style))
        except InputError:
            raise
        except (ValueError, LookupError, ArithmeticError, TypeError, AttributeError):
            raise InputError(
                f"Draw {_name(element)} again in {self.path}: it is damaged, or cannot be read."
            ) from None

    def _is_aid(self, points: Polyline, style: dict[str, str]) -> bool:
        """A shape with no paint, or the page's own outline."""
        if style.get("fill") == "none" == style.get("stroke", "none"):
            return True
        page = self.page * 25.4 / self.pixels_per_inch
        corners = np.array([0, page.real, page, 1j * page.imag])
        return len(points) == 5 and bool(
            (np.abs(points[:, None] - corners).min(axis=0) < 0.01 * abs(page)).all()
        )

    def _viewport(self, element: Element, view: complex, use: Element | None) -> tuple[Any, complex]:
        corner, size = 0j, self.page
        if element is not self.root:
            corner = complex(*(self._length(element, key, view) for key in "xy"))
            sides = (
                (use if use is not None and key in use.attrib else element, key)
                for key in ("width", "height")
            )
            size = complex(*(self._length(owner, key, view, "100%") for owner, key in sides))
        box = _view_box(element)
        if box is None:
            return Matrix.translate(corner.real, corner.imag), size
        fitted = Viewbox.viewbox_transform(
            corner.real,
            corner.imag,
            size.real,
            size.imag,
            box.x,
            box.y,
            box.width,
            box.height,
            element.get("preserveAspectRatio"),
        )
        return Matrix(fitted), complex(box.width, box.height)

    def _path_data(self, element: Element, view: complex) -> str:
        """Each basic shape is the path that the SVG standard gives for it."""

        def lengths(keys: str) -> list[float]:
            return [self._length(element, key, view) for key in keys.split()]

        tag = _tag(element)
        if tag == "path":
            return element.get("d", "")
        if tag == "line":
            return "M {} {} L {} {}".format(*lengths("x1 y1 x2 y2"))
        if tag in ("polyline", "polygon"):
            corners = element.get("points", "").strip()
            return corners and f"M {corners} {'Z' if tag == 'polygon' else ''}"
        rx, ry = lengths("r r" if tag == "circle" else "rx ry")
        if tag != "rect":
            x, y = lengths("cx cy")
            half = f"A {rx} {ry} 0 0 1"
            return f"M {x + rx} {y} {half} {x - rx} {y} {half} {x + rx} {y} Z" if rx > 0 < ry else ""
        x, y, width, height = lengths("x y width height")
        rx, ry = (rx if "rx" in element.attrib else ry), (ry if "ry" in element.attrib else rx)
        if not rx > 0 < ry:
            return f"M {x} {y} h {width} v {height} H {x} Z" if width > 0 < height else ""
        rx, ry = min(rx, width / 2), min(ry, height / 2)
        bend = f"a {rx} {ry} 0 0 1"
        return (
            f"M {x + rx} {y} H {x + width - rx} {bend} {rx} {ry} V {y + height - ry} {bend} {-rx} {ry} "
            f"H {x + rx} {bend} {-rx} {-ry} V {y + ry} {bend} {rx} {-ry} Z"
        )


def _view_box(element: Element) -> Any:
    if not element.get("viewBox"):
        return None
    x, y, width, height = map(float, re.findall(_NUMBER, element.attrib["viewBox"]))
    if not width > 0 < height:
        raise ValueError("viewBox")
    return Viewbox(x, y, width, height)


def _transform(text: str) -> Any:
    steps = r"(matrix|translate[XY]?|scale[XY]?|rotate|skew[XY])\s*\(([-+.,\s\deE]|px|deg)+\)"
    if re.sub(steps, "", text).strip(", \t\n") not in ("", "none"):
        raise ValueError(text)
    return Matrix(text)


def _polylines(data: str, path: Path) -> Iterator[Polyline]:
    """One for each subpath."""
    if not re.fullmatch(r"\s*([Mm][-+.,\s\deEMmZzLlHhVvCcSsQqTtAa]*)?", data):
        raise ValueError(data)
    if len(re.findall(_NUMBER, data)) > MOST_NUMBERS:
        raise InputError(f"Simplify the curve in {path}: one path has over {MOST_NUMBERS:,} numbers.")
    segments = svgelements.Path(data)
    along_bezier = np.linspace(0, 1, int(np.clip(20_000 // (len(segments) + 1), 16, 256)))
    points: list[complex] = []
    for segment in segments:
        if isinstance(segment, svgelements.Move):
            if points:
                yield np.array(points)
            points = []
        elif isinstance(segment, svgelements.Curve):
            is_arc = isinstance(segment, svgelements.Arc)
            between = segment.npoint((along_arc(segment.sweep) if is_arc else along_bezier)[1:-1])
            points += (np.asarray(between, float) @ [1, 1j]).tolist()
        points.append(complex(segment.end.x, segment.end.y))
        if len(points) > MOST_POINTS:
            raise too_much(path)
        if isinstance(segment, svgelements.Close):
            yield np.array(points)
            points = points[-1:]
    if points:
        yield np.array(points)
