"""Where a design's downtime comes from, and where its money goes."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from projects.services.common.amounts import unit_of
from projects.services.documents.drafts import Document
from projects.templatetags.portal import total_of
from solvers.documents.goals import LIFE_CYCLE_COST
from solvers.vocabulary import with_unit

from . import wording


class Breakdown(NamedTuple):
    key: str
    title: str
    kind: str
    heading: str
    rows: list[tuple[str, str, float]]  # Label, figure and share, the largest first
    total: str


def breakdowns_of(review: Document, units: Mapping[str, str]) -> Iterator[Breakdown]:
    if causes := _present(review["downtime_causes"]):
        yield Breakdown(
            *("downtime", "Where the downtime comes from", "Cause", "Minutes a year"),
            rows=[
                (c["label"], wording.digits(c["minutes_per_year"], 4), c["share"]) for c in causes
            ],
            total=wording.digits(sum(cause["minutes_per_year"] for cause in causes), 4),
        )
    if items := _present(review["money"]):
        heading = with_unit("Present value", {"Present value": unit_of(LIFE_CYCLE_COST, units)})
        yield Breakdown(
            *("money", "Where the money goes", "Item", heading),
            rows=[(i["label"], _money(i["present_value"]), i["share"]) for i in items],
            total=_money(sum(item["present_value"] for item in items)),
        )


def _present(entries: list[Document] | None) -> list[Document]:
    return sorted((entry for entry in entries or () if entry["share"]), key=lambda e: -e["share"])


def _money(amount: float) -> str:
    return total_of(amount, LIFE_CYCLE_COST)
