"""CadQuery solids of cut and bought parts. Each stands on z = 0."""

import cmath
import math
from dataclasses import replace
from typing import cast

import cadquery as cq

from .actuator import ActuatorHalf
from .attached import Attached
from .bought import Bought, screw_side
from .cut import Cut
from .profile import Loop, Profile
from .roles import Role
from .spring import Coil
from .wires import wire


def solid(part: Cut | Bought) -> cq.Solid:
    if isinstance(part, Attached):
        return cast(cq.Solid, part.shape)  # or a Compound of them
    if isinstance(part, ActuatorHalf):
        return _actuator_half(part)
    if isinstance(part, Coil):
        return _coil(part)
    if isinstance(part, Cut):
        return _with_bosses(part) if part.bosses else extruded(part.profile, part.height)
    if part.layers:
        return _layered(part)
    shapes = {
        Role.NUT: _nut,
        Role.PLAIN_NUT: _plain_nut,
        Role.SCREW: _screw,
        Role.BALL: _ball,
        Role.ROD_END: _rod_end,
        Role.BRACKET: _angle,
        Role.HUB: _hub,
    }
    return shapes.get(part.role, _tube)(part)


def extruded(profile: Profile, thickness: float) -> cq.Solid:
    holes = [wire(hole) for hole in profile.holes]
    return cq.Solid.extrudeLinear(wire(profile.outline), holes, (0, 0, thickness))


def _with_bosses(part: Cut) -> cq.Solid:
    plate, *storeys = (extruded(profile, height).translate((0, 0, z)) for profile, z, height in part.slabs)
    (whole,) = plate.fuse(*storeys, glue=True).clean().Solids()
    return whole


def _tube(part: Bought) -> cq.Solid:
    holes = (Loop.circle(0j, part.bore / 2),) if part.bore else ()
    return extruded(Profile(Loop.circle(0j, part.across / 2), holes), part.height)


def _layered(part: Bought) -> cq.Solid:
    first, *others = (
        extruded(profile, top - bottom).translate(cq.Vector(0, 0, bottom))
        for profile, bottom, top in part.layers
    )
    return first.fuse(*others).clean().Solids()[0] if others else first


def _actuator_half(part: ActuatorHalf) -> cq.Solid:
    def rod(diameter: float, start: float) -> cq.Solid:
        return cq.Solid.makeCylinder(
            diameter / 2, part.length - start, (start, 0, part.height / 2), (1, 0, 0)
        )

    whole = extruded(part.eye, part.height).fuse(rod(part.across, part.neck))
    if part.hollow:
        whole = whole.cut(rod(part.hollow, part.neck + 1))
    eye, turn = part.axes.origin, math.degrees(cmath.phase(part.axes.axis))
    return whole.rotate((0, 0, 0), (0, 0, 1), turn).translate((eye.real, eye.imag, 0)).clean().Solids()[0]


def _coil(part: Coil) -> cq.Solid:
    """The coils are a tube that thins as it stretches, so that it always holds as much steel as they do."""
    radius, wire, length = part.across / 2, part.wire, part.span - 2 * part.hook - 2 * part.wire

    def rod(across: float, start: float, long: float) -> cq.Solid:
        return cq.Solid.makeCylinder(across, long, (start, 0, radius), (1, 0, 0))

    bore = math.sqrt(radius**2 - part.wire_volume / (math.pi * length))
    coils = rod(radius, part.hook + wire, length).cut(rod(bore, part.hook + wire, length))
    last = rod(radius, part.hook, wire).cut(rod(radius - wire, part.hook, wire))
    low, inner, reach = radius - wire / 2, part.bore / 2, radius - wire / 2
    bar = cq.Solid.makeBox(wire, 2 * reach, wire, (part.hook, -reach, low))
    shank = cq.Solid.makeBox(part.hook - inner, wire, wire, (inner + wire / 2, -wire / 2, low))
    eye = extruded(Profile(Loop.circle(0j, inner + wire), (Loop.circle(0j, inner),)), wire)
    end = last.fuse(bar, shank, eye.translate((0, 0, low))).clean()
    other = end.rotate((part.span / 2, 0, 0), (part.span / 2, 0, 1), 180)
    return coils.fuse(end, other).Solids()[0]


def _hexagon(flats: float) -> Loop:
    corners = (cmath.rect(flats / math.sqrt(3), n * math.pi / 3) for n in range(6))
    return Loop(tuple(corners), (0.0,) * 6)


def _nut(part: Bought) -> cq.Solid:
    body = extruded(Profile(_hexagon(part.across), (Loop.circle(0j, part.bore / 2),)), 0.7 * part.height)
    collar = Profile(Loop.circle(0j, 0.46 * part.across), (Loop.circle(0j, part.bore / 2),))
    insert = extruded(collar, 0.3 * part.height).translate(cq.Vector(0, 0, 0.7 * part.height))
    return body.fuse(insert).clean().Solids()[0]


def _plain_nut(part: Bought) -> cq.Solid:
    return extruded(Profile(_hexagon(part.across), (Loop.circle(0j, part.bore / 2),)), part.height)


def _screw(part: Bought) -> cq.Solid:
    """Head down, with the shank pointing up."""
    section = [(0, 0), *screw_side(part), (0, part.height)]
    outline = cq.Wire.makePolygon([(r, 0, z) for r, z in section], close=True)
    turned = cq.Solid.revolve(outline, [], 360, (0, 0, 0), (0, 0, 1))
    if not part.socket:
        flats = 0.999 * part.across * math.cos(math.pi / 6)  # so that no corner just touches the rim
        return turned.intersect(extruded(Profile(_hexagon(flats)), part.height)).Solids()[0]
    return turned.cut(extruded(Profile(_hexagon(part.socket)), 0.6 * part.head)).Solids()[0]


def _ball(part: Bought) -> cq.Solid:
    sphere = cq.Solid.makeSphere(part.across / 2, (0, 0, part.height / 2), angleDegrees1=-90)
    return sphere.intersect(_tube(replace(part, across=part.across + 1))).Solids()[0]


def _rod_end(part: Bought) -> cq.Solid:
    """The ring lies flat, with its shank along +x."""
    ball, reach, shank, depth = part.more
    middle, neck = part.height / 2, part.across / 2 - 0.5
    ring = cq.Solid.makeCylinder(part.across / 2, part.height)
    # The shank starts as thin as the ring, so as to clear the ball's spacers when it tilts.
    taper = cq.Solid.makeCone(0.45 * part.height, shank / 2, 0.3 * reach, (neck, 0, middle), (1, 0, 0))
    body = cq.Solid.makeCylinder(shank / 2, 0.7 * reach - neck, (neck + 0.3 * reach, 0, middle), (1, 0, 0))
    seat = cq.Solid.makeSphere(ball / 2 + 0.02, (0, 0, middle), angleDegrees1=-90)
    thread = cq.Solid.makeCylinder(part.bore / 2, depth, (reach - depth, 0, middle), (1, 0, 0))
    return ring.fuse(taper, body).cut(seat, thread).clean().Solids()[0]


def _angle(part: Bought) -> cq.Solid:
    """Its outer corner is the z axis, and its legs lie along +x and +y."""
    (wall, inset, pitch), leg = part.more, part.across
    section = Loop(
        (0j, complex(leg), complex(leg, wall), complex(wall, wall), complex(wall, leg), 1j * leg), (0.0,) * 6
    )
    holes = (
        cq.Solid.makeCylinder(
            part.bore / 2, wall, (inset * x, inset * y, (part.height + side * pitch) / 2), (y, x, 0)
        )
        for x, y in ((1, 0), (0, 1))
        for side in (-1, 1)
    )
    return extruded(Profile(section), part.height).cut(*holes).Solids()[0]


def _hub(part: Bought) -> cq.Solid:
    flange, boss, circle, screw = part.more
    holes = [Loop.circle(cmath.rect(circle / 2, math.pi * (n / 2 + 0.25)), screw / 2) for n in range(4)]
    disc = Profile(Loop.circle(0j, part.across / 2), (Loop.circle(0j, part.bore / 2), *holes))
    return extruded(disc, flange).fuse(_tube(replace(part, across=boss))).clean().Solids()[0]
