"""A subsystem or a part in a few words, for the table. Either may be unfinished."""

from collections import defaultdict
from typing import Any

from projects.services.documents.drafts import Document, items_of, name_of
from projects.services.documents.labels import CHOICES, scheme_label, show_number
from solvers.documents.components import components_in
from solvers.documents.problem import DEFAULT_SCHEME
from solvers.vocabulary import format_amount

from .part_inputs import model_of

FAILURE_TEXTS = {
    "reliability": "R {}",
    "failure_probability": "Fails {}",
    "mtbf_hours": "MTBF {} h",
    "failure_rate": "{} per h",
    "fpmh": "{} per 10⁶ h",
    "fit": "{} FIT",
    "field_data": "{failures} failed in {unit_hours} unit-hours",
    "weibull": "Weibull shape {shape}, scale {scale_hours} h",
    "erlang": "Erlang shape {shape}, {rate} per h",
    "range": "R {min} to {max}",
    "availability": "A {}",
    "fit_du": "λDU {} FIT",
}


def summary_of(spec: Document) -> str:
    required = spec.get("required") or 1
    fewest, most = spec.get("min_units") or required, spec.get("max_units")
    if most == fewest:
        units = f"{_figure(most)} unit{'' if most == 1 else 's'}"
    else:
        units = f"{_figure(fewest)} {f'to {_figure(most)}' if most else 'or more'} units"
    schemes = [scheme_label(scheme.get("type")) for scheme in items_of(spec, "schemes")]
    facts = [
        " or ".join(schemes) or scheme_label(DEFAULT_SCHEME),
        units + (f", {_figure(required)} required" if required > 1 else ""),
        f"{_figure(spec['repeat'])} in series" if spec.get("repeat", 1) > 1 else "",
        f"β {_figure(spec['common_cause'])}" if spec.get("common_cause") else "",
        "parts may mix" if spec.get("mixing") else "",
        "unit factors" if spec.get("unit_factors") else "",
    ]
    return " · ".join(filter(None, facts))


def failure_of(spec: Document) -> str:
    model = model_of(spec)
    value = spec.get("reliability" if model == "range" else model)
    if model == "components":
        count = sum(1 for _ in components_in(spec))
        return f"Assembly of {count:,} component{'s' * (count != 1)}" if count else ""
    if isinstance(value, dict):
        terms = {key: _figure(term) for key, term in value.items()}
        return FAILURE_TEXTS[model].format_map(defaultdict(lambda: "?", terms))
    return "" if value is None else FAILURE_TEXTS[model].format(_figure(value))


def component_lines(spec: Document, units: dict[str, str], most: int = 40) -> list[str]:
    """`› 2 × Capacitor: 15 FIT, cost 1 EUR`, with a › for each assembly between."""
    found = list(components_in(spec))
    lines = []
    for depth, piece in found[:most]:
        uses = (piece.get("uses") or {}).items()
        facts = ["" if piece.get("components") else failure_of(piece), remarks_on(piece)]
        facts += [f"{name} {_figure(use)} {units.get(name, '')}".rstrip() for name, use in uses]
        name = f"{'› ' * (depth - 1)}{_figure(piece.get('quantity') or 1)} × {name_of(piece)}"
        lines.append(f"{name}: {', '.join(filter(None, facts))}".removesuffix(": "))
    return lines + [f"and {len(found) - most:,} more"] * (len(found) > most)


def remarks_on(spec: Document) -> str:
    remarks = []
    if upgrade := spec.get("upgrade"):
        steps, factor = upgrade.get("max_steps"), upgrade.get("cost_factor")
        each = "?" if factor is None else format_amount(factor * 100)
        compound = ", compound" if upgrade.get("growth") == "compound" else ""
        remarks.append(f"up to {_figure(steps)} upgrade{'s' * (steps != 1)} at +{each}%{compound}")
    if (spare := spec.get("spare_uses")) is not None:
        uses = ", ".join(f"{name} {_figure(use)}" for name, use in spare.items())
        remarks.append(f"a shelf spare uses {uses or 'nothing'}")
    return "; ".join(filter(None, [*remarks, spec.get("description")]))


def use_text(use: Any) -> str:
    if isinstance(use, dict):
        return CHOICES["curve"].get(use.get("curve", ""), "?")
    return "–" if use is None else _figure(use)


def _figure(value: float | None) -> str:
    """Every digit that was entered, so that a reliability is never shown as 1."""
    if value is None:
        return "?"
    return f"{value:,}".removesuffix(".0") if 1 <= value < 1e15 else show_number(value)


def remarks_on_subsystem(spec: Document) -> str:
    """What its form holds and the grid does not."""
    schemes = items_of(spec, "schemes")
    facts = [
        f"built like {spec['same_as']}" if spec.get("same_as") else "",
        "may be left out" if spec.get("optional") else "",
        "parts may mix" if spec.get("mixing") else "",
        "unit factors" if spec.get("unit_factors") else "",
        "scheme settings" if any(v for s in schemes for k, v in s.items() if k != "type") else "",
        spec.get("description") or "",
    ]
    return " · ".join(filter(None, facts))
