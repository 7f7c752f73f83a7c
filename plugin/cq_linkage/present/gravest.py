"""Which warnings come first, and which a full screen keeps."""

import re
from collections.abc import Callable, Sequence

# Each is known by its words. Any other comes after these, in its own order.
GRAVE = (
    # There is no machine, or it does not move.
    r"^It cannot be built|locks under load|^It locks|^It changes branch|would lock|may lock|may bind",
    # It breaks, or the motor stalls.
    r"which is over the .*MPa|and should be at (most|least)|^Check your motor|times the load that it may",
    # It is not what was asked for, or cannot be made from stock.
    r"^It misses|over the max_error|^Widen the window|before you cut",
)


def gravity(warning: str) -> int:
    """Lowest for the gravest."""
    return next((n for n, cue in enumerate(GRAVE) if re.search(cue, warning)), len(GRAVE))


def shortest(warnings: Sequence[str]) -> list[str]:
    """Gravest first. That one is whole, and the others have only their first sentences."""
    ordered = sorted(warnings, key=gravity)
    return ordered[:1] + [_first_sentence(warning) for warning in ordered[1:]]


def fitting(warnings: Sequence[str], fits: Callable[[list[str]], bool]) -> list[str]:
    """As many as fit, but always one, and each whole if there is still room."""
    if fits(list(warnings)):
        return list(warnings)
    shown = shortest(warnings)
    while shown[1:] and not fits(shown):
        shown.pop()
    for n, whole in enumerate(sorted(warnings, key=gravity)[: len(shown)]):
        if fits(longer := [*shown[:n], whole, *shown[n + 1 :]]):
            shown = longer
    return shown


def _first_sentence(warning: str) -> str:
    first, *more = re.split(r"(?<=\.) (?=[A-Z])", warning)
    return f"{first} [...]" if more else first
