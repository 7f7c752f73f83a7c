"""How a machined kit's parts bear their duty, in a designer's words."""

from collections.abc import Iterator, Mapping
from typing import Any

from linksynth.analysis.output import Output
from linksynth.words import Fact, rough

from ..machine.sizing.check import amount


def with_deflection(rows: list[Fact], sizing: Mapping[str, Any], output: Output) -> list[Fact]:
    """The rows of the motion, with the deflection after the error and its details."""
    shares, across = sizing["deflection_from"], " across its path" * (output.kind == "path")
    words = f"about {rough(sizing['deflection'], output.unit)}{across} under the duty, on a rigid frame"
    if sizing["deflection"] > 1e-9:
        words += f"; the {max(shares, key=shares.get)} give most"
    error = next((n for n, (label, _) in enumerate(rows) if label == "Error"), len(rows))
    at = next((n for n in range(error + 1, len(rows)) if not rows[n][0].startswith(" ")), len(rows))
    return [*rows[:at], ("Deflection", words), *rows[at:]]


def sizing_rows(sizing: Mapping[str, Any], left_out: str) -> Iterator[Fact]:
    checks = sizing["checks"]
    failed = sum(check["usage"] > 1 for check in checks)
    worst = max(checks, key=lambda check: check["usage"])
    verdict = (
        f"{failed} of {len(checks)} checks fail{'s' * (failed == 1)}; the worst"
        if failed
        else f"all {len(checks)} checks pass; the nearest"
    )
    yield "Strength", f"{verdict} is the {worst['check']} of {worst['part']}: {_against(worst)}"
    if lives := [check for check in checks if check["unit"] == "h"]:
        least = min(lives, key=lambda check: check["value"])
        yield "Least life", f"{amount(least['value'], 'h')}, of {least['part']}"
    yield "Not modelled", left_out + ", ".join(sizing["not_modelled"])


def check_rows(sizing: Mapping[str, Any]) -> Iterator[Fact]:
    """A row for each part."""
    parts: dict[str, list[str]] = {}
    for check in sizing["checks"]:
        words = f"{check['check']} {_against(check)}" + " (fails)" * (check["usage"] > 1)
        parts.setdefault(check["part"], []).append(words)
    return ((part[0].upper() + part[1:], "; ".join(words)) for part, words in parts.items())


def _against(check: Mapping[str, Any]) -> str:
    value, limit = (amount(check[key], check["unit"]) for key in ("value", "limit"))
    return f"{value}, of {limit} {'needed' if check['unit'] == 'h' else 'allowed'}"
