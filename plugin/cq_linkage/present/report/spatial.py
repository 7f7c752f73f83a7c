"""report.html for a spatial kit: three views, its output, and how it goes together."""

from linksynth.designs.design import description_of

from ...builds.spatial import SpatialBuild
from .. import wording
from ..kit_wording import kit_rows
from .brief import brief
from .page import render
from .shopping import shopping
from .spatial_steps import spatial_steps
from .spatial_views import STYLE, spatial_views


def spatial_page(build: SpatialBuild) -> str:
    from ..charts.canvas import as_svg
    from ..charts.spatial import spatial_chart

    design, figures = build.design, build.figures
    pictures = spatial_views(build)
    chart = as_svg(spatial_chart(design, narrow=True))
    caption = f"The output over {'the input' if build.has_one_input else 'both inputs'}"
    pictures[caption] = chart.replace("<svg ", f'<svg style="{STYLE}" ', 1)
    motion, steps = list(wording.motion_rows(design, figures)), list(spatial_steps(build))
    return render(
        "spatial.html",
        title=description_of(design).title,
        tables={
            "Motion": [("Dimensions", ", ".join(description_of(design).dimensions)), *motion],
            "Kit": list(kit_rows(build.design, build.shop, figures)),
        },
        warnings=build.warnings,
        brief=brief(build, motion),
        bill=shopping(build, steps),
        steps=steps,
        pictures=pictures,
    )
