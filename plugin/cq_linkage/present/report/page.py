"""The shell that every report shares: its style, warnings, figures, shopping list and steps."""

import html
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import jinja2

from linksynth.words import Fact

from ...shop.data import text
from .. import palette
from ..gravest import gravity

# The contents' links would otherwise load the notebook itself in the frame, and no file is written yet.
IN_NOTEBOOK = (
    '<base href="about:srcdoc"><style>#unwritten { display: block; } '
    "a.file { pointer-events: none; color: inherit; text-decoration: none; }</style>"
)


class Step(NamedTuple):
    """One numbered step. `parts` are in the order in which they go on."""

    title: str
    text: str
    parts: Sequence[str] = ()
    after: str = ""
    picture: object = None  # for a template's own `step_picture` block


def render(
    template: str = "base.html",
    *,
    title: str,
    tables: Mapping[str, Iterable[Fact]],
    warnings: Sequence[str],
    bill: Sequence[tuple[str, int, str, str]],
    steps: Sequence[Step],
    pictures: Mapping[str, str] | None = None,
    brief: object = None,
    **more: object,
) -> str:
    """Fill a template of report/. All text is escaped, except `pictures`: SVG documents by their captions.

    A template that extends base.html may replace its `pictures` block, and is given `more` too.
    """
    pages = jinja2.Environment(
        loader=jinja2.FunctionLoader(lambda name: text(f"report/{name}")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    pages.filters["whole_flags"] = _whole_flags
    return pages.get_template(template).render(
        palette=palette,
        title=title,
        brief=brief,
        tables=tables,
        warnings=sorted(warnings, key=gravity),
        bill=bill,
        steps=steps,
        # An XML prologue has no place inside a page.
        pictures={caption: svg[svg.index("<svg") :] for caption, svg in (pictures or {}).items()},
        **more,
    )


def _whole_flags(escaped: str) -> str:
    """A browser would break a line after a flag's dashes."""
    return re.sub(r"(?<= )--[a-z-]+", r'<span class="flag">\g<0></span>', str(escaped))


def notebook_view(page: str) -> str:
    """In a frame of its own, so that the page's style and script never meet the notebook's."""
    page = page.replace("</head>", f"{IN_NOTEBOOK}</head>", 1)
    return (
        '<iframe title="Linkage kit" sandbox="allow-scripts" style="width:100%;height:720px;border:0" '
        f'srcdoc="{html.escape(page)}"></iframe>'
    )
