"""The preview's fields for the measure, the goal and the life cycle.

Each is named by its place in the document, so that a fault finds it.
"""

from collections.abc import Mapping
from typing import Any

from django import forms

from projects.web.fields import NumberField
from solvers.base.decimals import as_written
from solvers.documents.goals import GOAL_WORDS, LIFE_CYCLE_COST, TARGET_KEYS, is_mission
from solvers.formats.goal_settings import LIFE_CYCLE_KEYS, PRICE_KEYS
from solvers.formats.sheets.preamble import LABELS, owner_of
from solvers.formats.sheets.reading import PartsList
from solvers.vocabulary import MEASURES, resource_label

MEASURE, MINIMIZE = "measure", "goal.minimize"
_TARGETS = [key for key in TARGET_KEYS if key not in GOAL_WORDS["reliability"].targets]
_FIGURES = {f"{owner_of(key)}.{key}": key for key in (*_TARGETS, *LIFE_CYCLE_KEYS)}
PLACES = (MEASURE, MINIMIZE, *_FIGURES)
_HELP = {
    "availability": "Such as 99.99%. Give one target, or none.",
    "sil": "From 1 to 4. Give one target, or none.",
    "years": "Blank for no life-cycle cost.",
    "discount_rate": "Per year, such as 7%.",
}


def goal_fields() -> dict[str, forms.Field]:
    measures = [("", "As the file says"), *((key, w.label) for key, w in MEASURES.items())]
    return {
        MEASURE: forms.ChoiceField(label="What you care about", choices=measures, required=False),
        MINIMIZE: forms.CharField(
            label=LABELS["minimize"], required=False, strip=False, widget=forms.Select
        ),
        **{place: NumberField(LABELS[key], _HELP.get(key, "")) for place, key in _FIGURES.items()},
    }


def minimize_choices(parts_list: PartsList) -> list[tuple[str, str]]:
    names = [*parts_list.resources, *GOAL_WORDS[parts_list.measure].derived, LIFE_CYCLE_COST]
    return [("", "Cost, given a target"), *((n, resource_label(n)) for n in names)]


def shown_places(parts_list: PartsList, chosen: str) -> list[str]:
    """A plain list for a mission is asked nothing more."""
    if not is_mission(parts_list.measure):
        own = [place for place, key in _FIGURES.items() if _is_of(key, parts_list.measure)]
        return [MEASURE, MINIMIZE, *own]
    has_choice = any(column.unread for column in parts_list.columns)
    return [MEASURE] if has_choice or chosen or parts_list.measure != "reliability" else []


def goal_arguments(typed: Mapping[str, Any]) -> dict[str, Any]:
    """For `Settings`. Choosing a measure takes away the target and the prices of the others."""
    values = {key: typed[place] for place, key in _FIGURES.items() if place in typed}
    measure, minimize = typed.get(MEASURE) or None, typed.get(MINIMIZE)
    if measure:
        values |= {k: None for k in (*TARGET_KEYS, *LIFE_CYCLE_KEYS) if not _is_of(k, measure)}
    targets = {key: values[key] for key in TARGET_KEYS if key in values}
    return {
        "measure": measure,
        "minimize": None if measure and is_mission(measure) else minimize,
        "targets": {key: None if v is None else as_written(v) for key, v in targets.items()},
        "life_cycle": {key: values[key] for key in LIFE_CYCLE_KEYS if key in values},
    }


def _is_of(key: str, measure: str) -> bool:
    if key in TARGET_KEYS:
        return key in GOAL_WORDS[measure].targets
    return not is_mission(measure) and PRICE_KEYS.get(key, measure) == measure
