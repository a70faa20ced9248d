"""A design as a table that can be searched, and sorted by risk or by spend."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest

from projects.services.decisions.designs import Design
from projects.services.documents.drafts import Document
from projects.web.shortcuts import search_term

from . import wording

ROWS_PER_PAGE = 25
IN_ORDER, BY_NAME, BY_RISK, BY_USE = "order", "name", "risk", "use:"


def rows_of(design: Design) -> list[Document]:
    """The result's rows, each with its shares of the whole."""
    pairs = zip(design.result["design"], design.review["rows"], strict=True)
    return [
        row | {"risk_share": s["risk_share"], "spend_share": s["spend_share"]} for row, s in pairs
    ]


def table_of(request: HttpRequest, design: Design, resources: list[str]) -> dict[str, Any]:
    rows, term = rows_of(design), search_term(request)
    orders = {
        IN_ORDER: lambda row: 0,
        BY_NAME: lambda row: row["subsystem"].casefold(),
        BY_RISK: lambda row: -row["risk_share"],
    } | {BY_USE + name: lambda row, name=name: -row["spend_share"][name] for name in resources}
    # What does not fit one page begins with what matters most.
    order = request.GET.get("sort", "")
    order = order if order in orders else BY_RISK if len(rows) > ROWS_PER_PAGE else IN_ORDER
    notation = wording.notation_for(row["failure_probability"] for row in rows)
    rows = sorted((row for row in rows if _matches(row, term.casefold())), key=orders[order])
    if term:
        rows.sort(key=lambda row: row["subsystem"] != term)
    page = Paginator(rows, ROWS_PER_PAGE).get_page(request.GET.get("rows"))
    turns = [("Previous", page.number - 1), ("Next", page.number + 1)]
    return {
        "page": page,
        "turns": [(label, n) for label, n in turns if n in page.paginator.page_range],
        "term": term,
        "order": order,
        "notation": notation,
        "by_use": [(name, BY_USE + name) for name in resources],
    }


def _matches(row: Document, term: str) -> bool:
    names = [row["subsystem"], *(part["part"] for part in row["parts"])]
    return any(term in name.casefold() for name in names)
