"""Which columns each measure shows, and those of a safety function that are not plain numbers."""

from collections.abc import Callable
from dataclasses import replace

from projects.services.documents.drafts import Document
from projects.services.documents.labels import field_label
from projects.services.documents.measures import COUNT_KEYS, is_read
from projects.web.editor.figures import for_typing, list_entries, read_figure, read_votes
from projects.web.editor.part_inputs import ALL_WAYS, FAILURE_INPUTS
from projects.web.editor.subsystem_inputs import HELP
from solvers.base.decimals import plain_number

from .column import Column, Typing, number_column

# Beside those that a mission always shows.
MAIN_COLUMNS = {
    "reliability_with_repair": ("mttr_hours", "repair_crews"),
    "availability": ("mttr_hours", "repair_crews"),
    "pfd": (
        *("fit_du", "fit_dd", "fit_safe", "mttr_hours"),
        *("voting", "test_intervals_hours", "common_cause"),
    ),
}
_NOT_FOR_SAFETY = ("model", "figure", "duty_cycle", "schemes")


def under_measure(column: Column, measure: str) -> Column:
    key, safety = column.key, measure == "pfd"
    if not is_read(key, measure) or (safety and key in _NOT_FOR_SAFETY):
        return replace(column, always=False, offered=False)
    if safety and key in COUNT_KEYS:
        return replace(column, always=False, blank="")
    return replace(column, always=True) if key in MAIN_COLUMNS.get(measure, ()) else column


def _write_undetected(part: Document, text: str, typing: Typing) -> None:
    """It takes the place of the figure that the part had under another measure."""
    replacing = text and typing.measure == "pfd" and not typing.typed.get("figure")
    if replacing and part.get("components"):
        raise ValueError("This part is an assembly, so change its failure model in its form.")
    _FIT_DU.write(part, text, typing)
    for key in set(ALL_WAYS) - {"fit_du"} if replacing else ():
        part.pop(key, None)


def _write_voting(subsystem: Document, text: str, typing: Typing) -> None:
    """It takes the place of the counts. Any typed beside it are written later, and clash."""
    if not (votes := read_votes(text)):
        subsystem.pop("voting", None)
        return
    subsystem["voting"] = votes
    for key in COUNT_KEYS:
        subsystem.pop(key, None)


def _write_intervals(subsystem: Document, text: str, typing: Typing) -> None:
    key = "test_intervals_hours"
    hours = [read_figure(typing.reader, key, entry)[0] for entry in list_entries(text)]
    if hours:
        subsystem[key] = list(map(plain_number, hours))
    else:
        subsystem.pop(key, None)


def _list_column(key: str, write: Callable[[Document, str, Typing], None]) -> Column:
    def show(subsystem: Document) -> str:
        return for_typing(key, subsystem.get(key) or [])

    return Column(key, field_label([key]), "subsystem", show, write, ((key,),), HELP[key])


_FIT_DU = number_column("fit_du", "part", FAILURE_INPUTS["fit_du"][1])
UNDETECTED = replace(_FIT_DU, write=_write_undetected)
VOTING = _list_column("voting", _write_voting)
TEST_INTERVALS = _list_column("test_intervals_hours", _write_intervals)
