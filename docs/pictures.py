"""Draws the pictures in docs/images from real kits: all of them, or those that are named.

    python docs/pictures.py [NAME ...]

It needs `pdftoppm` and `chromium`, and `xvfb-run` before it where there is no screen.
"""

import argparse
import io
import itertools
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import cadquery as cq
import numpy as np
from cadquery.occ_impl.assembly import toVTKAssy
from PIL import Image, ImageOps
from vtkmodules import vtkRenderingOpenGL2  # noqa: F401 (it gives VTK its windows)
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkRenderingCore import (
    vtkLightKit,
    vtkProp3D,
    vtkRenderer,
    vtkRenderWindow,
    vtkWindowToImageFilter,
)

import cq_linkage as cl
from cq_linkage.export.drawing_pdf import drawing_pdf
from cq_linkage.present.drawing.pages import pages
from cq_linkage.present.drawing.sheets import Sheet
from cq_linkage.present.drawing.view import Text

ROOT = Path(__file__).parents[1]
IMAGES = ROOT / "docs/images"
# From the front, a little below and to the left, so that the levels show.
EYE = (-0.2, -0.5, 1.0)
RED = cq.Color(0.8, 0.1, 0.15)

BOLTED, PRINTED = cl.Shop.load("bolted"), cl.Shop.load("printed")
FOUR_BAR = {"ground": 100, "crank": 24, "coupler": 100, "rocker": 110}
README = (ROOT / "README.md").read_text("utf-8")
# A picture of the gallery is the kit of the command beside it. The moving one is the first command's.
COMMANDS = {
    "moving": re.findall(r"bin/cq-linkage (.*) -o feeder$", README, re.M)[0],
    **dict(re.findall(r"images/(\w+)\.png\) \| `(.*)` \|$", README, re.M)),
}


@cache
def kit(name: str) -> cl.Kit:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "cq_linkage", *COMMANDS[name].split(), "-o", folder]
        subprocess.run(command, cwd=ROOT, check=True)
        return cl.Kit(cl.load(Path(folder, "design.json")), cl.Shop.load(folder))


def place(actors: Sequence[vtkProp3D], pose: cq.Assembly) -> None:
    """Each part has an actor for its faces, and then one for its edges."""
    for faces, edges, (_, _, location, _) in zip(actors[::2], actors[1::2], pose, strict=True):
        position, (x, y, z) = location.toTuple()
        for actor in (faces, edges):
            actor.SetPosition(position)
            actor.SetOrientation(0, 0, 0)
            actor.RotateZ(z)
            actor.RotateY(y)
            actor.RotateX(x)


def shots(poses: Sequence[cq.Assembly], side: int, eye: Sequence[float]) -> Iterator[Image.Image]:
    """One assembly in each of its poses, from a camera that stands still. Its parts are meshed once."""
    scene = vtkRenderer()
    scene.SetBackground(1, 1, 1)
    vtkLightKit().AddLightsToRenderer(scene)
    actors = toVTKAssy(poses[0], linewidth=2, tolerance=0.05, angularTolerance=0.3)
    for actor in actors:
        scene.AddActor(actor)
    window = vtkRenderWindow()
    window.SetOffScreenRendering(True)
    window.SetSize(side, side)
    window.SetMultiSamples(0)
    window.AddRenderer(scene)
    camera = scene.GetActiveCamera()
    camera.ParallelProjectionOn()
    camera.SetPosition(eye)
    # Seen from the front, the x axis stays level. A spatial kit is seen from the side, and stands on its base.
    camera.SetViewUp((0, 1, -eye[1]) if eye[2] >= 1 else (0, 0, 1))
    reach = []
    for pose in poses:
        place(actors, pose)
        reach.append(np.reshape(scene.ComputeVisiblePropBounds(), (3, 2)))
    scene.ResetCamera(*np.c_[np.min(reach, axis=(0, 2)), np.max(reach, axis=(0, 2))].ravel())
    for pose in poses:
        place(actors, pose)
        scene.ResetCameraClippingRange()
        shot = vtkWindowToImageFilter()
        shot.SetInput(window)
        shot.Update()
        pixels = vtk_to_numpy(shot.GetOutput().GetPointData().GetScalars()).reshape(side, side, -1)
        yield Image.fromarray(pixels[::-1].copy())


def cropped(pictures: Sequence[Image.Image], size: tuple[int, int]) -> list[Image.Image]:
    """All to the one box that holds their ink, and smoothed as they shrink to `size`."""
    boxes = np.array([ImageOps.invert(picture).getbbox() for picture in pictures])
    box = (*boxes[:, :2].min(axis=0), *boxes[:, 2:].max(axis=0))
    framed = (ImageOps.expand(picture.crop(box), 20, "white") for picture in pictures)
    return [ImageOps.contain(picture, size, Image.Resampling.LANCZOS) for picture in framed]


def photograph(
    assembly: cq.Assembly, size: tuple[int, int] = (860, 640), eye: Sequence[float] = EYE
) -> Image.Image:
    """The assembly on white, cropped, and no larger than `size`."""
    return cropped(list(shots([assembly], 3 * max(size), eye)), size)[0]


def moving() -> list[Image.Image]:
    poses = [kit("moving").assembly(angle) for angle in range(0, 360, 4)]
    return cropped(list(shots(poses, 1500, EYE)), (640, 420))


def cord(points: Iterable[Sequence[float]]) -> cq.Compound:
    """A path, thick enough to see."""
    corners = [cq.Vector(*point) for point in points]
    steps = [(start, end - start) for start, end in itertools.pairwise(corners)]
    return cq.Compound.makeCompound(
        cq.Solid.makeCylinder(0.8, step.Length, start, step) for start, step in steps if step.Length > 1e-3
    )


def traced(of: cl.Kit, angle: float) -> Image.Image:
    path = cord(point.toTuple() for point in of.trace().positions(np.linspace(0, 1, 160)))
    return photograph(of.assembly(angle).add(path, color=RED, name="path"))


def lid() -> Image.Image:
    """Its three poses side by side, with a board where the lid would be."""
    hinge = kit("lid")
    board = cq.Workplane().box(80, 6, 20, centered=False).translate((0, 0, hinge.shop.thickness))
    poses = [
        hinge.assembly(angle).add(board, loc=hinge.location("body", angle), color=RED, name="lid")
        for angle in hinge.figures["reached_at"]
    ]
    panels = cropped(list(shots(poses, 1600, (-0.1, -0.2, 1))), (400, 520))
    return Image.fromarray(np.hstack(panels))


def boom() -> Image.Image:
    points = {"O": (0, 0), "G": (75, 0), "C": (0, 100)}
    links = {"frame": ["O", "G"], "boom": ["O", "C"]}
    linkage = cl.Linkage.from_pose(points=points, links=links, drive=("G", "C"), range=(90, 140), output="C")
    return photograph(cl.Kit(linkage, BOLTED).assembly(115))


def on_paper(sheet: Sheet, dpi: int) -> Image.Image:
    command = ["pdftoppm", "-r", str(dpi), "-png"]
    page = subprocess.run(command, input=drawing_pdf([sheet]), capture_output=True, check=True).stdout
    return Image.open(io.BytesIO(page)).convert("RGB")


def joint(of: cl.Kit) -> Image.Image:
    """The drawing's shortest section through a pin that joins two moving links."""
    sections = (
        replace(sheet, views=[(origin, view)])
        for sheet in pages(of._build)
        if sheet.content.startswith("Sections")
        for origin, view in sheet.views
        if any(isinstance(mark, Text) and mark.text.startswith("Pin") for mark in view.marks)
        and not any(isinstance(mark, Text) and mark.text.endswith("] frame") for mark in view.marks)
    )
    sheet = min(sections, key=lambda each: each.views[0][1].size.imag)
    return cropped([on_paper(sheet, 300)], (640, 520))[0]


def drawing() -> Image.Image:
    scheme = pages(cl.Kit(cl.FourBar(**FOUR_BAR, output="yoke"))._build)[0]
    return cropped([on_paper(scheme, 200)], (1400, 1400))[0]


def report() -> Image.Image:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        page, shot = kit("moving").export(folder / "feeder") / "report.html", folder / "report.png"
        flags = ["--headless", "--no-sandbox", "--hide-scrollbars", "--window-size=1100,1100"]
        command = ["chromium", *flags, f"--user-data-dir={folder}", f"--screenshot={shot}", page.as_uri()]
        subprocess.run(command, capture_output=True, check=True)
        return Image.open(shot).convert("RGB")


def chart(design: cl.FourBar | cl.TripleCrank, at: float | None = None) -> Image.Image:
    file = io.BytesIO()
    cl.plot(design, at=at).savefig(file, format="png", dpi=100)
    return Image.open(file).convert("RGB")


def construction(point: str, at: float) -> Image.Image:
    return chart(cl.FourBar(**FOUR_BAR, point=point, at=at), at)


def chebyshev() -> Image.Image:
    design = cl.FourBar(**FOUR_BAR)
    return chart(design, design.points().chebyshev[0].angle)


PICTURES: dict[str, Callable[[], Image.Image | list[Image.Image]]] = {
    "moving.gif": moving,
    "feeder.png": lambda: photograph(kit("feeder").assembly(30)),
    "cam.png": lambda: photograph(kit("cam").assembly(160)),
    "automaton.png": lambda: traced(kit("automaton"), 30),
    "lid.png": lid,
    "walker.png": lambda: photograph(kit("walker").assembly(30), eye=(-0.5, -0.12, 1)),
    "existing.png": lambda: traced(kit("existing"), 30),
    "line.png": lambda: traced(kit("line"), 120),
    "boom.png": boom,
    "spatial.png": lambda: photograph(kit("spatial").assembly((90, 15)), eye=(0.7, -1, 0.7)),
    "joint-sleeved.png": lambda: joint(cl.Kit(cl.classic("hoeken"))),
    "joint-bolted.png": lambda: joint(cl.Kit(cl.classic("hoeken"), BOLTED)),
    "joint-printed.png": lambda: joint(cl.Kit(cl.classic("hoeken"), PRINTED)),
    "joint-machined.png": lambda: joint(kit("cam")),
    "drawing.png": drawing,
    "report.png": report,
    "point-ball.png": lambda: construction("ball", 150),
    "point-burmester.png": lambda: construction("burmester", 195),
    "point-chebyshev.png": chebyshev,
    "points-turn.png": lambda: chart(cl.FourBar(**FOUR_BAR)),
    "slider-dwell.png": lambda: traced(
        cl.Kit(cl.SliderDwell(crank=50, coupler=100, span=60, reach=108), BOLTED), 60
    ),
    "triple-crank.png": lambda: chart(cl.TripleCrank(link=60, ground=30)),
}


def draw(name: str, folder: Path = IMAGES) -> None:
    picture = PICTURES[name]()
    if not isinstance(picture, list):
        picture.quantize(255).save(folder / name, optimize=True)
        return
    # One palette, so that what stands still is stored once and does not flicker.
    palette = Image.fromarray(np.vstack(picture[::15])).quantize(96)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in picture)
    first.save(folder / name, save_all=True, append_images=rest, duration=40, loop=0, optimize=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", help="a picture's name, such as feeder.png")
    names = parser.parse_args().names or list(PICTURES)
    if unknown := [name for name in names if name not in PICTURES]:
        parser.error(f"There is no {unknown[0]}. Name one of {', '.join(PICTURES)}.")
    for name in names:
        draw(name)
        print(IMAGES / name)
