"""Which warnings come first, and which a full screen keeps."""

import re
from collections.abc import Callable, Sequence

# Each is known by its words, since a warning is a plain string in the API and the JSON. Any other comes after
# these, in its own order.
GRAVE = (
    # There is no machine, or it does not move.
    r"^It cannot be built|locks under load|^It locks|^It changes branch|would lock|may lock|may bind|will bind"
    r"|^Nothing carries|^Use a telescopic",
    # It breaks, or the motor stalls.
    r"which is over the .*MPa|and should be at (most|least)|^Check your motor|times the load that it may"
    r"|is too slender|pressure times speed|its masses load nothing",
    # It is not what was asked for, or cannot be made from stock.
    r"^It misses|over the max_error|^Widen the window|before you cut",
)
# The gravest keeps this many words, however full the screen is.
FEWEST_WORDS = 20


def gravity(warning: str) -> int:
    """Lowest for the gravest."""
    return next((n for n, cue in enumerate(GRAVE) if re.search(cue, warning)), len(GRAVE))


def shortest(warnings: Sequence[str]) -> list[str]:
    """Gravest first. That one is whole, and the others have only their first sentences."""
    ordered = sorted(warnings, key=gravity)
    return ordered[:1] + [_first_sentence(warning) for warning in ordered[1:]]


def fitting(warnings: Sequence[str], fits: Callable[[list[str]], bool]) -> list[str]:
    """Gravest first: as many as fit, but always one, and each whole if there is still room."""
    ordered = sorted(warnings, key=gravity)
    if not ordered or fits(ordered):
        return ordered
    shown = shortest(warnings)
    while shown[1:] and not fits(shown):
        shown.pop()
    if not fits(shown):
        return [_clipped(shown[0], fits)]
    for n, whole in enumerate(ordered[: len(shown)]):
        if fits(longer := [*shown[:n], whole, *shown[n + 1 :]]):
            shown = longer
    return shown


def _clipped(warning: str, fits: Callable[[list[str]], bool]) -> str:
    """Less its last words, since the remedy comes early. It stays whole if that does not help."""
    words = warning.split(" ")
    starts = (" ".join([*words[:count], "[...]"]) for count in range(len(words) - 1, FEWEST_WORDS - 1, -1))
    return next((start for start in starts if fits([start])), warning)


def _first_sentence(warning: str) -> str:
    first, *more = re.split(r"(?<=\.) (?=[A-Z])", warning)
    return f"{first} [...]" if more else first
