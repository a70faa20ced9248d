"""Carrying the form's answers and settings from one upload to the next."""

from projects.models import System, Upload
from projects.services.systems import imports
from solvers.formats.importing import Reading
from solvers.formats.memory import Memory, remember
from solvers.formats.settings import Settings

from .corrections import hex_key, values_of
from .forms import LIMIT, ReadingForm, stated_settings
from .goal_fields import MEASURE


def memory_of(form: ReadingForm, reading: Reading) -> Memory:
    """Each setting that was typed is kept with what the file gave, and with its unit."""
    memory = remember(reading, form.answers())
    if reading.parts_list is None:
        return memory
    units = reading.parts_list.head.get("resource_units", {})
    settings = {
        place: {"typed": form.values[key], "stated": stated, "unit": _unit(place, units)}
        for place, stated in stated_settings(reading.parts_list).items()
        if (key := _input(place)) in form.typed and form.values[key] != stated
    }
    return memory | {"settings": settings}


def earlier_values(upload: Upload, system: System | None) -> dict[str, str]:
    """A setting that the new file states differently is the file's again."""
    content = bytes(upload.content)
    answers = imports.recalled(upload.answers, content, upload.filename, system)
    if answers is None:
        return {}
    values = {key: value for key, value in values_of(answers).items() if value or "_" in key}
    settings = upload.answers.get("settings")
    measure = (settings or {}).get(MEASURE, {}).get("typed")
    before = Settings(measure=measure)
    reading = settings and imports.read(content, upload.filename, answers, before, system)
    if settings and reading.parts_list:
        units = reading.parts_list.head.get("resource_units", {})
        for place, stated in stated_settings(reading.parts_list).items():
            kept = settings.get(place)
            if kept and (stated in ("", kept["stated"]) or (place == "name" and not system)):
                is_same = kept["unit"] == _unit(place, units) or not kept["typed"][-1:].isdigit()
                unit = "" if is_same else kept["unit"]
                values[_input(place)] = f"{kept['typed']} {unit}".rstrip()
    return values if values != {"mapped_sheet": ""} else {}


def _input(place: str) -> str:
    return hex_key(LIMIT, place.removeprefix("limits.")) if place.startswith("limits.") else place


def _unit(place: str, units: dict[str, str]) -> str:
    return units.get(place.removeprefix("limits."), "") if place.startswith("limits.") else ""
