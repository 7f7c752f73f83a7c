"""A planar kit's report, and its view in a notebook."""

import re

from linksynth.designs.design import description_of

from ...builds.planar import PlanarBuild
from .. import wording
from ..kit_wording import kit_rows
from ..sizing_wording import check_rows
from .brief import brief
from .chart import chart
from .close_up import close_up
from .page import render
from .picture import Picture
from .plots import plots
from .rivals import comparison
from .shopping import shopping
from .sketch import sketch_picture
from .steps import steps


def planar_page(build: PlanarBuild) -> str:
    design, figures, picture = build.design, build.figures, Picture(build)
    drive = build.mechanism.chain.drive
    rows = [(label, _unlettered(words)) for label, words in wording.motion_rows(design, figures)]
    motion = [("Dimensions", ", ".join(description_of(design).dimensions)), *rows]
    if build.turn is not None:
        lies = wording.lying(design, build.turn)
        motion.append(("Turned", f"{lies}; the dimensions and the {drive.quantity} are not turned"))
    tables = {"Motion": motion, "Kit": list(kit_rows(design, build.shop, figures))}
    if "duty" in figures:
        tables["At work"] = list(wording.duty_rows(design, figures["duty"]))
    if build.review:
        tables["Checks of the parts"] = list(check_rows(figures["duty"]["sizing"]))
    reading = description_of(design).reading
    charts = [chart(plot, drive.periodic) for plot in plots(build, picture.angles)]
    assembly = steps(build, picture)
    return render(
        "planar.html",
        title=description_of(design).title,
        tables=tables,
        warnings=build.warnings,
        brief=brief(build, rows),
        bill=shopping(build, assembly),
        steps=assembly,
        drive=drive,
        picture=picture,
        sketch=reading and (sketch_picture(reading), reading.facts),
        close_up=close_up(picture),
        charts=charts,
        comparison=comparison(build),
        data=picture.motion() | {"unit": drive.suffix, "charts": [each.data for each in charts]},
    )


def _unlettered(words: str) -> str:
    """The papers call a move's peaks B, C and D, which on this page are pins."""
    return re.sub(r"\b(speed|acceleration|power) [BCD] = ", r"\1 factor ", words)
