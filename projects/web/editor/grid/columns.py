"""The grid's columns, in order. A key that has none here is left as it is by every save."""

import re
from collections.abc import Iterable, Mapping

from projects.services.documents.drafts import KEY_DEFAULTS, Document, items_of
from projects.services.documents.labels import scheme_label
from projects.web.editor.cells import use_text
from projects.web.editor.part_inputs import HELP as PART_HELP
from projects.web.editor.subsystem_inputs import HELP, MAX_UNITS_NEEDED, takes_scheme
from projects.web.numbers import for_editing
from solvers.documents.components import summed_uses
from solvers.documents.problem import DEFAULT_SCHEME
from solvers.formats.sheets.values import read_schemes
from solvers.vocabulary import SCHEMES, with_unit

from .column import Column, Typing, completed, name_column, number_column
from .failure_columns import failure_columns
from .measure_columns import TEST_INTERVALS, UNDETECTED, VOTING, under_measure

USE = "use:"


def columns_for(
    resources: Iterable[str], units: Mapping[str, str] | None = None, measure: str = "reliability"
) -> list[Column]:
    """Every measure has them all, since a row may hold what another measure reads."""
    labels = [label for kind, (label, _) in SCHEMES.items() if takes_scheme(measure, kind)]
    most_help = HELP["max_units"] if measure == "reliability" else MAX_UNITS_NEEDED
    columns = [
        name_column("subsystem", "Leave it blank for another part of the subsystem above."),
        name_column("part", "A part that the subsystem could be built from."),
        *failure_columns(measure),
        number_column("duty_cycle", "part", "Share of the mission spent running."),
        _part_column("error_factor"),
        UNDETECTED,
        *map(
            _part_column, ("fit_dd", "fit_safe", "mttr_hours", "test_coverage", "lead_time_hours")
        ),
        *(use_column(name, units) for name in resources),
        *map(_part_column, ("yearly_cost", "repair_cost", "test_cost")),
        VOTING,
        TEST_INTERVALS,
        Column(
            "schemes",
            "Scheme",
            "subsystem",
            _show_schemes,
            _write_schemes,
            (("schemes",),),
            "How the spares stand by. With several, as in “Active or Cold standby”, "
            "the solver picks.",
            scheme_label(DEFAULT_SCHEME),
            choices=labels,
            always=True,
        ),
        number_column("required", "subsystem", HELP["required"], blank="1", always=True),
        number_column("min_units", "subsystem", HELP["min_units"]),
        number_column("max_units", "subsystem", most_help, always=True),
        number_column("repair_crews", "subsystem", HELP["repair_crews"]),
        number_column("max_shelf_spares", "subsystem", HELP["max_shelf_spares"]),
        number_column("repeat", "subsystem", HELP["repeat"], blank="1"),
        number_column("common_cause", "subsystem", HELP["common_cause"]),
        number_column("common_cause_detected", "subsystem", HELP["common_cause_detected"]),
    ]
    return [under_measure(column, measure) for column in columns]


def _part_column(key: str) -> Column:
    return number_column(key, "part", PART_HELP[key])


def use_column(resource: str, units: Mapping[str, str] | None = None) -> Column:
    def show(part: Document) -> str:
        use = summed_uses(part).get(resource)
        if isinstance(use, dict):
            return use_text(use)
        return "" if use is None else for_editing(use, grouped=True)

    def write(part: Document, text: str, typing: Typing) -> None:
        uses, reader = dict(part.get("uses") or {}), typing.reader
        if text == show(part):
            return
        if part.get("components"):
            raise ValueError("This is the sum over its components, so change those in its form.")
        if text in ("", "-", "–"):
            uses.pop(resource, None)
        else:
            amount = reader.amount(text, resource)
            uses[resource] = typing.noted(text, amount, reader.units.get(resource, ""))
        if uses or "uses" in part:
            part["uses"] = uses

    label, paths = with_unit(resource, units), (("uses", resource),)
    help_text = "What one unit uses. Blank means none."
    return Column(
        USE + resource, label, "part", show, write, paths, help_text, numeric=True, always=True
    )


def _show_schemes(subsystem: Document) -> str:
    return " or ".join(scheme_label(s.get("type")) for s in items_of(subsystem, "schemes"))


def _write_schemes(subsystem: Document, text: str, typing: Typing) -> None:
    """A scheme that stays keeps its switch, voter and overhead."""
    by_label = {label: key for key, (label, _) in SCHEMES.items()}
    kinds, vote = [], None
    for piece in filter(None, map(str.strip, re.split(r"[,;]| or ", text))):
        if label := completed(piece, by_label):
            kinds.append(by_label[label])
        else:
            found, group = read_schemes(piece)
            kinds, vote = kinds + found, group or vote
    earlier = {scheme.get("type"): scheme for scheme in items_of(subsystem, "schemes")}
    schemes = [earlier.get(k, {"type": k}) for k in dict.fromkeys(kinds or [DEFAULT_SCHEME])]
    if schemes != KEY_DEFAULTS["schemes"] or "schemes" in subsystem:
        subsystem["schemes"] = schemes
    if vote:
        subsystem["required"] = vote.required
        if vote.units:
            subsystem["min_units"] = subsystem["max_units"] = vote.units
