"""A spatial linkage's output, and its structural error over the whole region."""

import numpy as np
from matplotlib.figure import Figure

from linksynth.families.spatial.design import Loops, Spatial

from ..palette import BLUE, INK
from . import canvas


@canvas.on_paper()
def spatial_chart(design: Spatial, narrow: bool = False) -> Figure:
    """A `narrow` one has its panels in a column, so that its lettering can be read on a phone."""
    loops = Loops(design)
    name, unit, nodes = loops.second_name, loops.second_unit, loops.nodes
    panels = 2 if design.wanted else 1
    size = (3.5, 2.9 * panels + 0.9) if narrow else (5.5 * panels + 0.5, 4.6)
    figure = canvas.page("Spatial linkage", *size)
    output, *error = figure.subplots(*((panels, 1) if narrow else (1, panels)), squeeze=False).flat
    first, second = loops.grid(81, 5)
    for column, angles in enumerate(loops.frames(first, second)[1].T):
        output.plot(first[:, column], angles, label=f"{name} {second[0, column]:.4g}{unit}")
    marks = {
        "linestyle": "",
        "marker": "o",
        "color": INK,
        "clip_on": False,
        "label": "nodes" if len(nodes) else None,
    }
    output.plot(nodes[:, 0], nodes[:, 2], **marks)
    canvas.label(output, "Input, °", "Output, °")
    below = {"loc": "upper center", "bbox_to_anchor": (0.4, -0.22), "ncols": 2, "columnspacing": 1}
    output.legend(fontsize="small", frameon=False, **(below if narrow else {}))
    for axes in error:
        first, second, errors = loops.errors()
        heading, most = (
            f"Structural error: {design.figures['error']:.3g}° at most",
            max(design.figures["error"], 1e-12),
        )
        if np.ptp(second) and np.ptp(first):
            figure.colorbar(
                axes.contourf(first, second, errors, np.linspace(-most, most, 13), cmap="RdBu_r"),
                label="Error, °",
                format="%.2g",
            )
            axes.contour(first, second, errors, [0], colors=INK, linewidths=0.8)
            axes.plot(nodes[:, 0], nodes[:, 1], **marks)
            canvas.label(axes, "Input, °", f"{name.capitalize()}, {unit.strip()}", heading)
        else:
            axes.plot(first[:, 0], errors[:, 0], color=BLUE)
            axes.plot(nodes[:, 0], 0 * nodes[:, 0], **marks)
            canvas.label(axes, "Input, °", "Error, °", heading)
    return figure
