"""One page of the table of subsystems, in a fixed number of queries."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Count, Prefetch, Q
from django.http import HttpRequest
from django.urls import reverse

from projects.models import Part, Subsystem, System
from projects.services.common.text_search import containing
from projects.web.shortcuts import page_of, search_term, whole_number
from solvers.documents.components import summed_uses

from .cells import component_lines, failure_of, remarks_on, summary_of, use_text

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


@dataclass(frozen=True)
class PartRow:
    part: Part
    description: str | None
    failure: str
    remarks: str
    uses: list[tuple[str, str]]
    tools: Tools
    components: Sequence[str] = ()


@dataclass(frozen=True)
class SubsystemRow:
    subsystem: Subsystem
    description: str | None
    summary: str
    parts: list[PartRow]
    part_count: int
    tools: Tools
    add_part_url: str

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
    return {
        "page": page,
        "rows": rows,
        "term": term,
        "only": only,
        "resources": resources,
        "units": system.current.head.get("resource_units"),
    }


def _uses(spec: dict[str, Any], resources: list[str]) -> list[tuple[str, str]]:
    uses = summed_uses(spec)
    return [(name, use_text(uses.get(name))) for name in resources]


def _row(system: System, subsystem: Any, parts: list[Part]) -> SubsystemRow:
    revision, place = system.current, [system.pk, subsystem.position]
    base = f"?base={revision.number}"

    def tools(noun: str, item: Subsystem | Part, count: int, arguments: list[int]) -> Tools:
        name = item.name or "Unnamed"
        return Tools(
            name,
            f"{noun} {name}",
            f"{noun}-{item.pk}",
            reverse(f"edit_{noun}", args=arguments) + base,
            reverse(f"arrange_{noun}", args=arguments),
            is_first=item.position == 0,
            is_last=item.position == count - 1,
        )

    part_rows = [
        PartRow(
            part,
            part.spec.get("description"),
            failure_of(part.spec),
            remarks_on(part.spec),
            _uses(part.spec, revision.resources),
            tools("part", part, subsystem.part_count, [*place, part.position]),
            component_lines(part.spec, revision.head.get("resource_units") or {}),
        )
        for part in parts
    ]
    return SubsystemRow(
        subsystem,
        subsystem.spec.get("description"),
        summary_of(subsystem.spec),
        part_rows,
        subsystem.part_count,
        tools("subsystem", subsystem, revision.subsystem_count, place),
        reverse("add_part", args=place) + base,
    )
