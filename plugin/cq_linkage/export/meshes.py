"""STL of a part, and the moving assembly as binary glTF."""

import json
import struct
from typing import Any

import cadquery as cq
import numpy as np

from linksynth.kinematics.jet import Floats

from ..builds.planar import PlanarBuild
from ..parts.pieces import Part, Piece
from ..parts.spring import Coil
from ..present.assembly import Model
from ..present.palette import colours, rgb
from ..stack.bays import stacked_name
from .three_mf import Mesh

FRAMES = 180
SECONDS = 4.0
METRES = 0.001


def _triangles(solid: cq.Solid, tolerance: float) -> tuple[Floats, Any]:
    # A copy, since the mesh stays on the shape and would loosen its bounding box.
    vertices, triangles = solid.copy().tessellate(tolerance, tolerance * 10)
    return np.array([vertex.toTuple() for vertex in vertices]), np.array(triangles)


def mesh(solid: cq.Solid) -> Mesh:
    """OpenCascade meshes each face apart, so the vertices along their edges are joined here."""
    vertices, triangles = _triangles(solid, 0.01)
    joined, numbers = np.unique(vertices.round(5) + 0.0, axis=0, return_inverse=True)
    corners = numbers.ravel()[triangles]
    return Mesh(joined, corners[(corners != np.roll(corners, 1, axis=1)).all(axis=1)])


def stl(solid: cq.Solid, header: str = "cq-linkage, mm") -> bytes:
    """Binary, in mm."""
    vertices, triangles = _triangles(solid, 0.01)
    corners = vertices[triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True) + 1e-300
    rows = np.zeros(len(corners), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    rows["normal"], rows["corners"] = normals, corners
    return header.encode().ljust(80) + struct.pack("<I", len(rows)) + rows.tobytes()


class _Buffer:
    def __init__(self) -> None:
        self.data = bytearray()
        self.views: list[dict[str, Any]] = []
        self.accessors: list[dict[str, Any]] = []

    def add(self, values: Any, target: int | None = None) -> int:
        whole = values.dtype.kind == "i"
        rows = np.ascontiguousarray(values, "<u4" if whole else "<f4").reshape(len(values), -1)
        view = {"buffer": 0, "byteOffset": len(self.data), "byteLength": rows.nbytes}
        self.views.append(view | ({"target": target} if target else {}))
        self.data += rows.tobytes()
        self.accessors.append(
            {
                "bufferView": len(self.views) - 1,
                "componentType": 5125 if whole else 5126,
                "count": len(rows),
                "type": "SCALAR" if rows.shape[1] == 1 else f"VEC{rows.shape[1]}",
                "min": rows.min(axis=0).tolist(),
                "max": rows.max(axis=0).tolist(),
            }
        )
        return len(self.accessors) - 1


def _stretching(build: PlanarBuild, piece: Piece, angles: Floats) -> dict[str, Floats]:
    """The spring's tracks, in the frame's own coordinates."""
    spring, coil = build.stack.plan.spring_named(stacked_name(piece)), piece.part
    assert isinstance(coil, Coil)
    fixed, moving = spring.ends(build.mechanism.chain.poses(angles + build.phases[piece.bay]))
    half, ones = np.unwrap(np.angle(moving - fixed)) / 2, np.ones(len(angles))
    return {
        "translation": METRES * np.c_[fixed.real, fixed.imag, ones * piece.z],
        "rotation": np.c_[0 * half, 0 * half, np.sin(half), np.cos(half)],
        "scale": np.c_[np.abs(moving - fixed) / coil.span, ones, ones],
    }


def glb(build: PlanarBuild) -> bytes:
    """One node for each link, which carries its pieces. A crank with a range goes there and back."""
    pieces, model, rocks = build.pieces, Model(build), build.mechanism.chain.range
    phase = np.linspace(0, 1, FRAMES + 1)
    first, last = build.mechanism.ends
    angles = first + (last - first) * ((1 - np.cos(2 * np.pi * phase)) / 2 if rocks else phase)
    buffer, poses = _Buffer(), build.poses(angles)
    # glTF has y up, and the frame lies flat with its parts on top.
    nodes: list[dict[str, Any]] = [{"name": "kit", "rotation": [-(0.5**0.5), 0, 0, 0.5**0.5], "children": []}]
    times, samplers, channels = buffer.add(phase * SECONDS), [], []  # type: ignore[var-annotated]
    carriers = {}
    for link in dict.fromkeys(piece.link for piece in pieces):
        origin, half = METRES * poses[link].origin, np.unwrap(np.angle(poses[link].axis)) / 2
        tracks = {
            "translation": np.c_[origin.real, origin.imag, 0 * half],
            "rotation": np.c_[0 * half, 0 * half, np.sin(half), np.cos(half)],
        }
        for path, track in tracks.items():
            channels.append({"sampler": len(samplers), "target": {"node": len(nodes), "path": path}})
            samplers.append({"input": times, "output": buffer.add(track)})
        nodes[0]["children"].append(len(nodes))
        carriers[link] = {
            "name": f"link {link}",
            "children": [],
            **{path: track[0].tolist() for path, track in tracks.items()},
        }
        nodes.append(carriers[link])
    meshes: dict[Part, int] = {}
    shapes, materials = [], []  # type: ignore[var-annotated]
    for piece, colour in zip(pieces, colours(pieces), strict=True):
        if piece.part not in meshes:
            meshes[piece.part] = len(shapes)
            vertices, triangles = _triangles(model.solid(piece.part), 0.04)
            primitive = {
                "attributes": {"POSITION": buffer.add(vertices * METRES, 34962)},
                "indices": buffer.add(triangles.ravel(), 34963),
            }
            shapes.append({"name": piece.part.name, "primitives": [primitive | {"material": len(materials)}]})
            paint = {"baseColorFactor": [*(channel**2.2 for channel in rgb(colour)), 1], "metallicFactor": 0}
            materials.append({"pbrMetallicRoughness": paint})
        at = np.array([piece.at.real, piece.at.imag, piece.z + piece.part.height * piece.flipped]) * METRES
        carriers[piece.link]["children"].append(len(nodes))
        nodes.append(
            {
                "name": piece.name,
                "mesh": meshes[piece.part],
                "translation": at.tolist(),
                "rotation": [1, 0, 0, 0] if piece.flipped else [0, 0, 0, 1],
            }
        )
        if isinstance(piece.part, Coil):
            for path, track in _stretching(build, piece, angles).items():
                channels.append({"sampler": len(samplers), "target": {"node": len(nodes) - 1, "path": path}})
                samplers.append({"input": times, "output": buffer.add(track)})
                nodes[-1][path] = track[0].tolist()
    document = {
        "asset": {"version": "2.0", "generator": "cq-linkage"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": nodes,
        "meshes": shapes,
        "materials": materials,
        "animations": [{"name": "turn", "samplers": samplers, "channels": channels}],
        "accessors": buffer.accessors,
        "bufferViews": buffer.views,
        "buffers": [{"byteLength": len(buffer.data)}],
    }
    text = json.dumps(document).encode()
    text += b" " * (-len(text) % 4)
    chunks = (
        struct.pack("<I4s", len(text), b"JSON")
        + text
        + struct.pack("<I4s", len(buffer.data), b"BIN")
        + buffer.data
    )
    return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks
