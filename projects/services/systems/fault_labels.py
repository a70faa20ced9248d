"""The engine's faults, with the labels of the pages in place of the document's keys."""

import re
from dataclasses import dataclass

import solvers
from projects.services.common.text import storable
from projects.services.documents.drafts import Document, name_of
from projects.services.documents.labels import LABELS, field_label, scheme_label
from solvers.vocabulary import DERIVED_NAMES, MEASURES, SCHEMES

from .editing import Spot

# Only keys that no one would take for plain words.
KEY_NAMES = {key: label for key, label in LABELS.items() if "_" in key or key in ("fpmh", "fit")}
KEY_NAMES |= {key: name for key, (name, _) in SCHEMES.items() if "_" in key}
KEY_NAMES |= DERIVED_NAMES
LISTS_OF_VALUES = ("voting", "test_intervals_hours")
QUOTED_TEXT_OR_KEY = re.compile(r'"[^"]*"|\w+')
PLACE = re.compile(r'^subsystems\[\d+\] "(.*?)"(?= >|:)', re.MULTILINE)
NO_TARGET = ': "reliability" or "failure_probability"'  # A released name
_MEASURE = "|".join(sorted(MEASURES, key=len, reverse=True))
QUOTED_TEXT_OR_MEASURE = re.compile(
    rf'"[^"]*"|the measure "?(?P<named>{_MEASURE})"?'
    rf"|(?:(?<=under )|(?<=goes with )|(?<=not with )|(?<=availability or ))(?P<bare>{_MEASURE})\b"
)


@dataclass(frozen=True)
class PlainFault:
    place: str
    message: str
    spot: Spot
    lacks: str  # "subsystem" or "part", when the fault is that there is none.
    in_structure: bool = False

    def __str__(self) -> str:
        return f"{self.place} {self.message}"


def plain_message(fault: solvers.Fault) -> str:
    message = re.sub(r"^(needs a way to fail): one of .*", r"\1", fault.message)
    message = re.sub(r"^(needs a target): .*", r"\1", message)
    message = re.sub(
        r"^(is no way to fail .*; give) \w+ or .*", r"\1 another failure model", message
    )
    message = re.sub(r'(?<=, or |pfd; |ds a )"(voting|life_cycle)"', r"\1", message)
    message = QUOTED_TEXT_OR_MEASURE.sub(_measure_named, message)
    message = re.sub(r"of (subsystem|part)s\[\d+\]$", r"of another \1", message)
    return storable(QUOTED_TEXT_OR_KEY.sub(lambda word: KEY_NAMES.get(word[0], word[0]), message))


def _measure_named(found: re.Match[str]) -> str:
    key = found["named"] or found["bare"]
    return f"“{MEASURES[key].label}”" if key else found[0]


def component_place(fault: solvers.Fault, document: Document) -> str:
    """The component that a fault lies in, as far as its part's form cannot show it."""
    if fault.path[4:5] != ("components",) or len(fault.path) < 6:
        return ""
    return in_plain_words(fault, document).place.split(" › ", 2)[-1]


def plain_text(text: str) -> str:
    """A warning, a refusal or any other of the engine's sentences, which have no path with them."""

    def named(word: re.Match[str]) -> str:
        # Names stand in these without quotes, and a subsystem may well be called "fit".
        return f"“{KEY_NAMES[word[0]]}”" if "_" in word[0] and word[0] in KEY_NAMES else word[0]

    text = PLACE.sub(r"\1", QUOTED_TEXT_OR_KEY.sub(named, text))
    return storable(re.sub(r"^subsystems: ", "The subsystems ", text))


def in_plain_words(fault: solvers.Fault, document: Document) -> PlainFault:
    path, item = list(fault.path), document
    names: list[str] = []
    positions: dict[str, int] = {}
    while len(path) > 1 and isinstance(path[1], int) and path[0] not in LISTS_OF_VALUES:
        key, index, path = str(path[0]), path[1], path[2:]
        item, positions[key] = item[key][index], index
        names.append(scheme_label(item.get("type")) if key == "schemes" else name_of(item))
    spot = Spot(positions.get("subsystems"), positions.get("parts"))
    message, lacks = plain_message(fault), ""
    if fault.missing and path in (["subsystems"], ["parts"]):
        lacks = str(path.pop()).removesuffix("s")
        message = f"needs at least one {lacks}"
    if message.startswith("nothing uses"):
        message = f"is set, but {message}"
    if path and path != ["type"]:
        names.append(field_label(path))
    if path[:1] == ["structure"] and fault.missing:
        names.append(f"“{path[-1]}”")
    place = storable(" › ".join(names)) or "The system"
    return PlainFault(place, message, spot, lacks, fault.path[:1] == ("structure",))
