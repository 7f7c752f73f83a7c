"""A user's solids on a kit's links: what each weighs, and where it lies."""

import base64
import io
import zlib
from collections.abc import Iterable
from dataclasses import replace

import cadquery as cq
from OCP.BRepGProp import BRepGProp
from OCP.BRepTools import BRepTools
from OCP.GProp import GProp_GProps
from OCP.TopTools import TopTools_FormatVersion

from linksynth import checks
from linksynth.analysis.forces import LinkMass
from linksynth.designs.edits import Carried
from linksynth.errors import InputError

from ..parts.attached import Attached
from ..parts.roles import Role

# The longest BREP text that is unpacked, in bytes.
LONGEST = 50_000_000


def packed(shape: object) -> str:
    """As text for a saved design: OpenCascade's first BREP format, through zlib and base 64."""
    text, version = io.BytesIO(), TopTools_FormatVersion.TopTools_FormatVersion_VERSION_1
    BRepTools.Write_s(_body(shape).wrapped, text, False, False, version)
    return base64.b64encode(zlib.compress(text.getvalue())).decode()


def _unpacked(solid: Carried) -> cq.Shape:
    unpacker = zlib.decompressobj()
    try:
        text = unpacker.decompress(base64.b64decode(solid.brep, validate=True), LONGEST)
        if unpacker.eof and b"CASCADE Topology V1" in text[:80]:
            return _body(cq.Shape.importBrep(io.BytesIO(text)))
    except (ValueError, zlib.error):
        pass
    raise InputError(f"Attach {solid.name} again, or take its edit out of the design: its brep is damaged.")


def attachment(plate: str, solid: Carried, density: float) -> Attached:
    """The solid is in the coordinates of the plate's own. With no mass it has this density, in kg/m³."""
    body = _unpacked(solid)
    box, measured = body.BoundingBox(), GProp_GProps()
    checks.number("the size of shape", box.DiagonalLength + box.center.Length, 1e-3, 1e5, " mm")
    BRepGProp.VolumeProperties_s(body.wrapped, measured)
    volume, centre = measured.Mass(), measured.CentreOfMass()
    kg = density * 1e-9 * volume if solid.mass is None else solid.mass
    inertia = kg / volume * measured.MatrixOfInertia().Value(3, 3)
    return Attached(
        solid.name,
        f"Your own part, on {plate}",
        Role.ATTACHED,
        box.zlen,
        max(box.xlen, box.ylen),
        shape=body.translate(cq.Vector(0, 0, -box.zmin)),
        mass=LinkMass(kg, complex(centre.X(), centre.Y()), inertia),
        plate=plate,
        lift=box.zmin,
    )


def image_of(part: Attached, name: str, plate: str) -> Attached:
    """The same solid for a plate that is its own plate's mirror image."""
    return replace(
        part,
        name=name,
        description=f"Your own part, on {plate}: the mirror image of {part.name}",
        shape=part.shape.mirror("XZ"),
        mass=part.mass._replace(centre=part.mass.centre.conjugate()),
        plate=plate,
    )


def _body(shape: object) -> cq.Shape:
    """Solids that overlap are joined, so that nothing is weighed twice."""
    if not isinstance(shape, cq.Workplane | cq.Shape):
        raise InputError(f"Give shape as a cq.Workplane or a cq.Solid, not {checks.shown(shape)}.")
    given: Iterable[object] = shape.vals() if isinstance(shape, cq.Workplane) else [shape]
    solids = [solid.copy() for item in given if isinstance(item, cq.Shape) for solid in item.Solids()]
    if not solids:
        raise InputError("Give shape a solid: extrude a flat drawing first.")
    if not all(solid.isValid() and solid.Volume() > 0 for solid in solids):
        raise InputError("Mend shape: it is not a valid solid, so it cannot be weighed or checked.")
    if solids[1:]:
        solids = solids[0].fuse(*solids[1:]).clean().Solids()
    return cq.Compound.makeCompound(solids) if solids[1:] else solids[0]
