"""How a part fails, as two cells: the failure model, and its figure."""

import re
from dataclasses import replace
from decimal import Decimal

from projects.services.documents.drafts import Document
from projects.web.editor.cells import failure_of
from projects.web.editor.part_inputs import ALL_WAYS, model_of, models_for
from projects.web.numbers import for_editing
from solvers.base.decimals import plain_number
from solvers.base.errors import printable
from solvers.documents.parts import FAILURE_KEYS, HOURS_PER_RATE_UNIT
from solvers.formats.settings import as_reliability
from solvers.formats.sheets.units import hours_in, hours_per_failure
from solvers.vocabulary import join_words

from .column import Column, Typing, completed

MODEL_LABELS = {
    "reliability": "Reliability",
    "mtbf_hours": "MTBF (h)",
    "failure_probability": "Failure probability",
    "failure_rate": "Failure rate (per h)",
    "fpmh": "FPMH",
    "fit": "FIT",
    "field_data": "Field data (failures; unit-hours)",
    "weibull": "Weibull (shape; scale)",
    "erlang": "Erlang (shape; rate)",
    "range": "Range (lowest; highest)",
    "availability": "Availability",
}
# The ways to fail that these two cells hold. λDU has a column of its own.
_WAYS = (*FAILURE_KEYS, "availability")
# The key of each model that takes two figures, and the keys of those.
PAIRS = {
    "field_data": ("field_data", "failures", "unit_hours"),
    "weibull": ("weibull", "shape", "scale_hours"),
    "erlang": ("erlang", "shape", "rate"),
    "range": ("reliability", "min", "max"),
}
_MODEL_OF_LABEL = {label: model for model, label in MODEL_LABELS.items()}


def stated_model(part: Document) -> str | None:
    return model_of(part) if any(part.get(key) is not None for key in _WAYS) else None


def models_in_grid(measure: str) -> list[str]:
    """The first is that of the first part."""
    offered = [model for model in MODEL_LABELS if model in models_for(measure)]
    return offered or models_in_grid("reliability")


def read_model(text: str, measure: str = "reliability") -> str:
    if label := completed(text, _MODEL_OF_LABEL):
        return _MODEL_OF_LABEL[label]
    known = join_words([MODEL_LABELS[model] for model in models_in_grid(measure)], 12)
    raise ValueError(f'"{printable(text, 30)}" is not one of the failure models: {known}.')


def _show_model(part: Document) -> str:
    model = stated_model(part)
    return MODEL_LABELS.get(model, model.replace("_", " ").capitalize()) if model else ""


def _show_figure(part: Document) -> str:
    model = stated_model(part)
    if model in PAIRS:
        key, *terms = PAIRS[model]
        figures = (part[key].get(term) for term in terms)
        return "; ".join("?" if n is None else for_editing(n, grouped=True) for n in figures)
    value = part.get(model or "")
    if isinstance(value, list):
        return failure_of(part)
    return for_editing(value, grouped=True) if isinstance(value, int | float) else ""


def _write_model(part: Document, text: str, typing: Typing) -> None:
    model = read_model(text, typing.measure) if text and text != _show_model(part) else None
    if model and model != stated_model(part) and "figure" not in typing.typed:
        _write_figure(part, _show_figure(part), typing)


def _write_figure(part: Document, text: str, typing: Typing) -> None:
    own = stated_model(part)
    if own and own not in MODEL_LABELS:
        if text == _show_figure(part) and typing.typed.get("model") in (None, _show_model(part)):
            return
        raise ValueError("This part’s failures are not one figure, so change them in its form.")
    chosen = typing.typed.get("model")
    model = read_model(chosen, typing.measure) if chosen else own or typing.model_above
    stated = {} if not text else _pair(text, model, typing) if model in PAIRS else None
    stated = _single(text, model, typing) if stated is None else stated
    for key in set(ALL_WAYS if stated else _WAYS) - set(stated):
        part.pop(key, None)
    part.update(stated)


def _pair(text: str, model: str, typing: Typing) -> Document:
    key, *terms = PAIRS[model]
    pieces = re.split(r";| to | in |, ", text)
    if len(pieces) != len(terms):
        raise ValueError(f"{MODEL_LABELS[model]} takes two figures, with a semicolon between.")
    reader = typing.reader
    figures = (
        (term, (reader.hours if term.endswith("_hours") else reader.number)(piece))
        for term, piece in zip(terms, pieces, strict=True)
    )
    return {key: {term: plain_number(figure) for term, figure in figures}}


def _single(text: str, model: str, typing: Typing) -> Document:
    """A unit beside the figure says which model it is."""
    value, written = typing.reader.with_unit(text)
    if written.unit and hours_in(written.unit):
        model, value = "mtbf_hours", typing.reader.hours(text)
    elif written.unit and (hours := hours_per_failure(written.unit)):
        named = (key for key, span in HOURS_PER_RATE_UNIT.items() if span == hours)
        model = next(named, "failure_rate")
        value = value * HOURS_PER_RATE_UNIT[model] / Decimal(hours)
    elif written.unit or written.currency:
        raise ValueError(f'"{printable(text, 30)}" is neither a time, a rate nor a probability.')
    elif written.percent and typing.measure == "availability":
        model = "availability"
    elif written.percent and model not in ("reliability", "failure_probability", "availability"):
        raise ValueError(f"A percentage does not go with {MODEL_LABELS[model]}.")
    figure = typing.noted(text, value)
    return as_reliability(value) if model == "reliability" else {model: figure}


_PATHS = tuple((key,) for key in _WAYS)
MODEL = Column(
    "model",
    "Failure model",
    "part",
    _show_model,
    _write_model,
    _PATHS,
    "A new part takes that of the one before.",
    always=True,
)
FIGURE = Column(
    "figure",
    "Value",
    "part",
    _show_figure,
    _write_figure,
    _PATHS,
    "Of one unit, such as 99.5%, 61000 h or 250 FIT. A unit sets the failure model.",
    numeric=True,
    always=True,
)


def failure_columns(measure: str) -> list[Column]:
    return [replace(MODEL, choices=[MODEL_LABELS[m] for m in models_in_grid(measure)]), FIGURE]
