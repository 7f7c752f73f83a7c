"""A Build as CadQuery solids, posed by our own kinematics rather than by a constraint solver."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import cadquery as cq
import numpy as np

from linksynth import checks
from linksynth.errors import InputError
from linksynth.kinematics.jet import Floats

from ..builds.build import Build
from ..builds.planar import PlanarBuild
from ..parts.pieces import Part, Piece
from ..parts.solids import solid
from ..stack.bays import stacked_name
from .palette import colours, rgb

COVER_ALPHA = 0.35


class Model:
    """Each distinct part is modelled once, when it is first wanted. `inputs` are those of `Build.frames`."""

    def __init__(self, build: Build) -> None:
        self.build = build
        self._solids: dict[Part, cq.Solid] = {}

    def solid(self, part: Part) -> cq.Solid:
        if part not in self._solids:
            self._solids[part] = solid(part)
        return self._solids[part]

    def location(self, piece: Piece, inputs: Any) -> cq.Location:
        return _location(self.build.frames(inputs)[piece.link]) * _on_link(self.build.posed(piece, inputs))

    def assembly(
        self, inputs: Any = None, names: Iterable[str] | None = None, see_through: bool = False
    ) -> cq.Assembly:
        pieces = self.build.pieces
        links = {link: _location(frame) for link, frame in self.build.frames(inputs).items()}
        labels = [_label(name) for name in names or (piece.name for piece in pieces)]
        whole = cq.Assembly(name=_unlike("kit", labels))
        for piece, label, on_link, paint in zip(pieces, labels, self._on_links, self._paints, strict=True):
            if see_through and stacked_name(piece) in self._covers:
                paint = cq.Color(*paint.toTuple()[:3], COVER_ALPHA)
            shape = self.solid(piece.part)
            if (posed := self.build.posed(piece, inputs)) is not piece:
                shape, on_link = solid(posed.part), _on_link(posed)
            place, facts = links[piece.link] * on_link, {"link": piece.link}
            whole.add(shape, name=label, loc=place, color=paint, metadata=facts)
        return whole

    def links(self, inputs: Any) -> dict[str, cq.Assembly]:
        parts: dict[str, list[cq.Assembly]] = {}
        for part in self.assembly(inputs, see_through=True).children:
            parts.setdefault(part.metadata["link"], []).append(part)
        links = {}
        for link, own in parts.items():
            links[link] = cq.Assembly(name=_unlike(_label(f"link {link}"), [part.name for part in own]))
            for part in own:
                links[link].add(part)
        return links

    @cached_property
    def _covers(self) -> set[str]:
        """The plates that are broad enough to hide the mechanism, from the front or from behind."""
        if not isinstance(self.build, PlanarBuild):
            return set()
        layout = self.build.stack.plan
        broad = (name for name, plate in layout.plates.items() if plate.role in ("frame", "bracket"))
        return {*broad, *(slide.plate for slide in layout.slides)}

    @cached_property
    def _on_links(self) -> list[cq.Location]:
        return [_on_link(piece) for piece in self.build.pieces]

    @cached_property
    def _paints(self) -> list[cq.Color]:
        shades = colours(self.build.pieces)
        paints = {shade: cq.Color(*rgb(shade)) for shade in set(shades)}
        return [paints[shade] for shade in shades]


def hole(build: PlanarBuild, plate: str, name: str, angle: float | None) -> cq.Location:
    """On the plate's front face, with its link's axes. Holes that share a name are numbered."""
    layout = build.stack.layout
    # The stack's own include a frame that is the user's wall.
    plates = {piece.name: piece for piece in (*build.stack.pieces, *build.pieces) if piece.is_plate}
    piece = plates[checks.choice("the part", plate, plates)]
    named = [each for each in layout.holes[stacked_name(piece)] if each.name]
    totals, seen, centres = Counter(each.name for each in named), Counter[str](), {}
    for each in named:
        seen[each.name] += 1
        is_numbered = totals[each.name] > 1 or each.role == "mount"
        centres[f"{each.name}-{seen[each.name]}" if is_numbered else each.name] = (each.start + each.end) / 2
    if not centres:
        raise InputError(f"Name another part: {plate} has no named hole.")
    at = centres[checks.choice(f"the hole of {plate}", name, centres)]
    front = cq.Location((at.real, at.imag, piece.z + build.shop.thickness))
    return _location(build.frames(angle)[piece.link]) * front


def trace(build: PlanarBuild, point: str | None) -> cq.Wire:
    chain = build.mechanism.chain
    angles, output = build.stack.plan.sweep.angles, build.mechanism.output
    if point is None and output.of_origin:
        name = f"the origin of {output.name}"
        links: tuple[str, ...] = (output.name,)
        path = output.place(build.poses(angles))
    else:
        usual = build.mechanism.traced_point or chain.holes[-1]
        name = checks.choice("the point", usual if point is None else point, chain.holes)
        path, links = build.path(name, angles), chain.holders[name]
    path = path[np.r_[True, np.abs(np.diff(path)) > 1e-4]]
    if len(path) < 2:
        raise InputError(f"Trace a point that moves: {name} stands still.")
    z = max(piece.top for piece in build.pieces if piece.is_plate and piece.link in links)
    return cq.Wire.makePolygon([(at.real, at.imag, z + 0.2) for at in path.tolist()])


def _label(name: str) -> str:
    """CadQuery reads a slash as the way to a part of a sub-assembly."""
    return name.replace("/", "∕")


def _unlike(title: str, labels: list[str]) -> str:
    while title in labels:
        title += "_"
    return title


def _on_link(piece: Piece) -> cq.Location:
    """Where a piece's solid lies in its link's coordinates."""
    z, turn = (piece.top, 180) if piece.flipped else (piece.z, 0)
    own = cq.Location((piece.at.real, piece.at.imag, z), (1, 0, 0), turn)
    return own if piece.mount is None else _location(piece.mount) * own


def _location(frame: Floats) -> cq.Location:
    x, _, z, origin = (tuple(column) for column in frame[:3].T)
    return cq.Location(cq.Plane(origin, x, z))
