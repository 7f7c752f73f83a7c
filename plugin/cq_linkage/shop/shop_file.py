"""Shop files: TOML as we write it, and as people type it."""

import json
import os
import re
import tomllib
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any

from linksynth import checks
from linksynth.errors import InputError
from linksynth.files import as_path, read_text
from linksynth.reading.file_kinds import FileKind, file_kind
from linksynth.reading.quantities import ANGLE, LENGTH, quantity

from .auto import preset
from .data import table
from .headings import meant_by, require_one_shop

# The latest version of the shop format.
FORMAT = 2
# What format 2 added, with the values that format 1 means. A shop that keeps to those is still written as format 1.
_SINCE_FORMAT_1 = {
    "construction": "sleeved",
    "outline": "hull",
    "frame": "hull",
    "thickness_error": 0.0,
    "shaft": None,
    "rail": None,
}
MOST_LINES = 2000

_TYPESET = str.maketrans({"“": '"', "”": '"', "„": '"', "‘": "'", "’": "'", "−": "-", "\u00a0": " "})
_SETTING = re.compile(
    r"\s*([\w -]+?)\s*[=:]\s*(#[0-9a-fA-F]{3,6}\b|[^\s#\"'\[{][^#]*?|[\"'\[{].*?)\s*(\s#.*)?"
)
_HEADING = re.compile(r"\s*\[([^\[\]]+)\]\s*(#.*)?")
_WORDS = {"true": True, "yes": True, "false": False, "no": False}
_TEXT = (
    "construction",
    "outline",
    "frame",
    "material",
    "pin",
    "pins",
    "bearings",
    "drive",
    "rail",
    "sheet",
    "cut_colour",
    "mark_colour",
)
_SWITCHES = ("marks", "flatten")


def shop_text(values: Mapping[str, Any]) -> str:
    def written(value: object) -> str:
        if isinstance(value, Mapping):
            return "{ " + ", ".join(f"{written(key)} = {written(each)}" for key, each in value.items()) + " }"
        return json.dumps(value, ensure_ascii=False)

    version = FORMAT
    if all(values.get(name, usual) == usual for name, usual in _SINCE_FORMAT_1.items()):
        version, values = 1, {name: value for name, value in values.items() if name not in _SINCE_FORMAT_1}
    lines = ["# The shop that this kit was made for. Lengths are in mm.", f"format = {version}"]
    lines += [
        f"{name} = {written(value)}" for name, value in values.items() if value is not None and value != {}
    ]
    return "\n".join(lines) + "\n"


def read_shop(source: object, known: Collection[str]) -> dict[str, Any]:
    """The fields of a file; or, if there is no file of that name, of a preset."""
    path, presets = as_path("the shop file", source), table("shops")
    if not os.path.isfile(path) and not path.suffix and len(path.parts) == 1 and not os.path.isdir(path):
        # The other three constructions name a preset each. This one is the default shop's.
        if str(path).lower() == "sleeved":
            return {"construction": "sleeved"}
        return preset(checks.choice("shop, if it is not a file,", str(path).lower(), presets))
    file = path / "shop.toml" if os.path.isdir(path) else path
    try:
        return _fields(file, known)
    except InputError:
        kind = file_kind(file)
        if kind in (None, FileKind.SHOP):
            raise
        raise InputError(
            f"Give the shop as a TOML file or a preset's name: {file} is {kind.value}."
        ) from None


def _fields(path: Path, known: Collection[str]) -> dict[str, Any]:
    text = read_text(path)
    try:
        entries = list(_entries(_parsed(text)))
        headings = [key for key, value in entries if value is None]
        # First, since two shops in one file are the cause of whatever they both set.
        require_one_shop(headings)
        settings = _settings([(key, value) for key, value in entries if value is not None])
        if not settings and not meant_by(headings, {}):
            raise InputError("Add a setting, such as thickness = 3: the file is empty.")
        if checks.count("format", _number("format", settings.pop("format", FORMAT)), 1, 10**9) > FORMAT:
            raise InputError("Upgrade cq-linkage: this shop file is from a later release.")
        checks.table("the shop", settings, known)
        values = {name: _meant(name, value) for name, value in settings.items()}
        return meant_by(headings, values) | values
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"Correct the TOML in {path}: {error}.") from None


def _parsed(text: str) -> dict[str, Any]:
    lines = text.removesuffix("\n").split("\n")
    if len(lines) > MOST_LINES or max(map(len, lines)) > 2000:
        raise InputError(f"Check that this is the right file: a shop has at most {MOST_LINES} short lines.")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        return tomllib.loads("\n".join(_quoted(line.translate(_TYPESET)) for line in lines))


def _entries(saved: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """Each setting, under whatever headings; and each heading, with None for its value."""
    for key, value in saved.items():
        if isinstance(value, dict) and key.strip().lower() not in ("pins", "bearings"):
            yield key, None
            yield from _entries(value)
        else:
            yield key, value


def _settings(entries: list[tuple[str, Any]]) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    for key, value in entries:
        name = re.sub(r"[- ]+", "_", key.strip().lower()).replace("color", "colour")
        if name in settings:
            raise InputError(f"Keep one {checks.shown(name)}: it is given twice.")
        settings[name] = value
    return settings


def _quoted(line: str) -> str:
    """A loosely typed line, as TOML.

    >>> _quoted("Cut error = 0,1 mm  # measured"), _quoted("[2.8 mm acrylic]")
    ('"Cut error" = "0,1 mm"', '["2.8 mm acrylic"]')
    """
    if heading := _HEADING.fullmatch(line):
        parts = [part.strip(" \t\"'") for part in re.split(r"\.(?!\d)", heading[1])]
        return "[" + ".".join(json.dumps(part, ensure_ascii=False) for part in parts) + "]"
    setting = _SETTING.fullmatch(line)
    if not setting:
        return line
    key, value = setting[1], setting[2]
    if value[0] == "{":
        value = re.sub(r"=\s*([A-Za-z]\w*)", r'= "\1"', value)
    typed = value if value[0] in "\"'[{" else json.dumps(value, ensure_ascii=False)
    return f'"{key}" = {typed}'


def _meant(name: str, value: object) -> object:
    if not isinstance(value, str) or name in _TEXT:
        return value
    if name in _SWITCHES:
        return _WORDS.get(value.strip().lower(), value)
    return quantity(name, value, ANGLE if name == "max_tilt" else LENGTH).value


def _number(name: str, value: object) -> object:
    return quantity(name, value).value if isinstance(value, str) else value
