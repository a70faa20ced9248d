"""One page of the table of subsystems, in a fixed number of queries."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from django.db.models import Count, Prefetch, Q
from django.http import HttpRequest

from projects.models import Part, Subsystem, System
from projects.services.documents import Document, items_of
from projects.services.finding import containing
from projects.services.wording import CHOICES, scheme_label, show_number
from projects.web.shortcuts import page_of, search_term, whole_number
from solvers.vocabulary import format_amount

from .part_inputs import model_of

SUBSYSTEMS_PER_PAGE = 50
PARTS_SHOWN = 8
FAILURE_TEXTS = {
    "reliability": "R {}",
    "failure_probability": "Fails {}",
    "mtbf_hours": "MTBF {} h",
    "failure_rate": "{} per h",
    "fpmh": "{} per 10⁶ h",
    "fit": "{} FIT",
    "weibull": "Weibull shape {shape}, scale {scale_hours} h",
    "erlang": "Erlang shape {shape}, {rate} per h",
    "range": "R {min} to {max}",
}


@dataclass(frozen=True)
class PartRow:
    part: Part
    failure: str
    remarks: str
    uses: list[tuple[str, str]]


@dataclass(frozen=True)
class SubsystemRow:
    subsystem: Subsystem
    summary: str
    parts: list[PartRow]
    part_count: int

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
        rows = [_row(only, list(page), resources)]
    else:
        if term:
            parts = Part.objects.filter(containing("name", term), subsystem__system=system)
            subsystems = subsystems.filter(
                containing("name", term) | Q(pk__in=parts.values("subsystem"))
            )
        first_parts = Prefetch("parts", Part.objects.all()[:PARTS_SHOWN], to_attr="first_parts")
        page = page_of(request, subsystems.prefetch_related(first_parts), SUBSYSTEMS_PER_PAGE)
        rows = [_row(subsystem, subsystem.first_parts, resources) for subsystem in page]
    return {"page": page, "rows": rows, "term": term, "only": only, "resources": resources}


def _row(subsystem: Any, parts: list[Part], resources: list[str]) -> SubsystemRow:
    part_rows = [
        PartRow(
            part,
            _failure(part.spec),
            _remarks(part.spec),
            [(name, _use((part.spec.get("uses") or {}).get(name))) for name in resources],
        )
        for part in parts
    ]
    return SubsystemRow(subsystem, _summary(subsystem.spec), part_rows, subsystem.part_count)


def _summary(spec: Document) -> str:
    required = spec.get("required") or 1
    fewest, most = spec.get("min_units") or required, spec.get("max_units")
    if most == fewest:
        units = f"{_figure(most)} unit{'' if most == 1 else 's'}"
    else:
        units = f"{_figure(fewest)} {f'to {_figure(most)}' if most else 'or more'} units"
    schemes = [scheme_label(scheme.get("type")) for scheme in items_of(spec, "schemes")]
    facts = [
        " or ".join(schemes) or scheme_label("active"),
        units + (f", {_figure(required)} required" if required > 1 else ""),
        f"{_figure(spec['repeat'])} in series" if spec.get("repeat", 1) > 1 else "",
        f"β {_figure(spec['common_cause'])}" if spec.get("common_cause") else "",
        "parts may mix" if spec.get("mixing") else "",
        "unit factors" if spec.get("unit_factors") else "",
    ]
    return " · ".join(filter(None, facts))


def _failure(spec: Document) -> str:
    model = model_of(spec)
    value = spec.get("reliability" if model == "range" else model)
    if isinstance(value, dict):
        terms = {key: _figure(term) for key, term in value.items()}
        return FAILURE_TEXTS[model].format_map(defaultdict(lambda: "?", terms))
    return "" if value is None else FAILURE_TEXTS[model].format(_figure(value))


def _remarks(spec: Document) -> str:
    remarks = []
    if spec.get("duty_cycle") is not None:
        remarks.append(f"duty cycle {_figure(spec['duty_cycle'])}")
    if upgrade := spec.get("upgrade"):
        steps, factor = upgrade.get("max_steps"), upgrade.get("cost_factor")
        each = "?" if factor is None else format_amount(factor * 100)
        compound = ", compound" if upgrade.get("growth") == "compound" else ""
        remarks.append(f"up to {_figure(steps)} upgrades at +{each}%{compound}")
    return "; ".join(remarks)


def _use(use: Any) -> str:
    if isinstance(use, dict):
        return CHOICES["curve"].get(use.get("curve", ""), "?")
    return "–" if use is None else _figure(use)


def _figure(value: float | None) -> str:
    """Every digit that was entered, so that a reliability is never shown as 1."""
    if value is None:
        return "?"
    return f"{value:,}".removesuffix(".0") if 1 <= value < 1e15 else show_number(value)
