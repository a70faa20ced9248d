"""One page of the table of subsystems, in a fixed number of queries."""

from dataclasses import dataclass
from typing import Any

from django.db.models import Count, Prefetch, Q
from django.http import HttpRequest
from django.urls import reverse

from projects.models import Part, Subsystem, System
from projects.services.common.text_search import containing
from projects.services.systems.editing import Spot
from projects.web.shortcuts import page_of, search_term, whole_number

from .inputs import key_of

SUBSYSTEMS_PER_PAGE = 50
PARTS_SHOWN = 8


@dataclass(frozen=True)
class Tools:
    """What the links and buttons of one subsystem or part need."""

    name: str
    label: str  # "part P-100"
    key: str
    edit_url: str
    arrange_url: str
    is_first: bool
    is_last: bool
    add_part_url: str = ""

    @property
    def is_only(self) -> bool:
        return self.is_first and self.is_last


def tools_for(system: System, spot: Spot, names: list[str], siblings: int) -> Tools:
    """`names` lead from the subsystem to the item. They keep its key the same when it moves."""
    noun, name = ("subsystem" if spot.part is None else "part"), names[-1] or "Unnamed"
    place = [at for at in (spot.subsystem, spot.part) if at is not None]
    arguments, base = [system.pk, *place], f"?base={system.current.number}"
    return Tools(
        name,
        f"{noun} {name}",
        f"{noun}-{key_of(repr(names))}",
        reverse(f"edit_{noun}", args=arguments) + base,
        reverse(f"arrange_{noun}", args=arguments),
        is_first=place[-1] == 0,
        is_last=place[-1] == siblings - 1,
        add_part_url=reverse("add_part", args=arguments) + base if spot.part is None else "",
    )


@dataclass(frozen=True)
class PartRow:
    part: Part
    tools: Tools


@dataclass(frozen=True)
class SubsystemRow:
    subsystem: Subsystem
    parts: list[PartRow]
    part_count: int
    tools: Tools

    @property
    def more_parts(self) -> bool:
        return len(self.parts) < self.part_count


def table_context(request: HttpRequest, system: System) -> dict[str, Any]:
    """Pages run over subsystems, or with `?only=` over the parts of one."""
    resources, term = system.current.resources, search_term(request)
    subsystems = system.subsystems.annotate(part_count=Count("parts")).order_by("position")
    only_id = whole_number(request.GET.get("only"))
    if only := subsystems.filter(pk=only_id).first() if only_id else None:
        page = page_of(request, only.parts.all())
        rows = [_row(system, only, list(page))]
    else:
        if term:
            parts = Part.objects.filter(containing("name", term), subsystem__system=system)
            subsystems = subsystems.filter(
                containing("name", term) | Q(pk__in=parts.values("subsystem"))
            )
        first_parts = Prefetch("parts", Part.objects.all()[:PARTS_SHOWN], to_attr="first_parts")
        page = page_of(request, subsystems.prefetch_related(first_parts), SUBSYSTEMS_PER_PAGE)
        rows = [_row(system, subsystem, subsystem.first_parts) for subsystem in page]
    return {"page": page, "rows": rows, "term": term, "only": only, "resources": resources}


def _row(system: System, subsystem: Any, parts: list[Part]) -> SubsystemRow:
    at, name, count = subsystem.position, subsystem.name, subsystem.part_count
    part_rows = [
        PartRow(part, tools_for(system, Spot(at, part.position), [name, part.name], count))
        for part in parts
    ]
    tools = tools_for(system, Spot(at), [name], system.current.subsystem_count)
    return SubsystemRow(subsystem, part_rows, count, tools)
