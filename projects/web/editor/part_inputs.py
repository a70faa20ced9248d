"""Every key of a part."""

from collections.abc import Iterator

from projects.services.documents.drafts import Document
from projects.services.documents.labels import CHOICES, field_label
from projects.services.documents.measures import ANY_MEASURE, is_offered, is_read
from solvers.base.size_limits import MAX_RESOURCES
from solvers.documents.parts import (
    CONSTANT_RATE_KEYS,
    FAILURE_KEYS,
    MEASURE_FAILURE_KEYS,
    RATE_KEYS,
)
from solvers.exports.system_table import components_text
from solvers.validation.part_rules import WAYS_TO_FAIL
from solvers.vocabulary import with_unit

from .inputs import ANY, TICKED, Input, Section, When, key_of

# The part stands under this key of the form's source, so a subsystem's form can hold one too.
PART = "part"
NEW_COMPONENT = "new_component"

MODELS = {
    "reliability": "Reliability over the mission",
    "failure_probability": "Failure probability over the mission",
    "mtbf_hours": "Mean time between failures (MTBF)",
    "failure_rate": "Failure rate per hour",
    "fpmh": "Failures per million hours",
    "fit": "FIT: failures per billion hours",
    "field_data": "Field data: failures seen in service",
    "weibull": "Weibull life",
    "erlang": "Erlang life",
    "range": "A reliability range, for the solver to choose from",
    "components": "An assembly, whose components must all work",
    "availability": "Availability of one unit",
    "fit_du": "Dangerous and safe failure rates",
}
ALL_WAYS = (*FAILURE_KEYS, *MEASURE_FAILURE_KEYS)
# Each key with the models that need it, and its line of help.
FAILURE_INPUTS = {
    "reliability": (["reliability"], "Of one unit. Write 0.95 or 95%."),
    "failure_probability": (["failure_probability"], "Of one unit. Write 0.001 or 1e-3."),
    "mtbf_hours": (["mtbf_hours"], "A constant failure rate is assumed."),
    "failure_rate": (["failure_rate"], "Such as 2.5e-6."),
    "fpmh": (["fpmh"], "As in MIL-HDBK-217 predictions."),
    "fit": (["fit"], "As on semiconductor data sheets."),
    "availability": (["availability"], "With a crew and a spare at hand. Write 99.9%."),
    "fit_du": (["fit_du"], "Dangerous undetected failures. Write 120, or 1.2e-7/h."),
    "field_data.failures": (["field_data"], "A whole number. 0 is a valid entry."),
    "field_data.unit_hours": (["field_data"], "The running hours of all units together."),
    "duty_cycle": (
        CONSTANT_RATE_KEYS,
        "Share of the mission spent running. Blank means all of it.",
    ),
    "dormant_factor": (CONSTANT_RATE_KEYS, "Idle rate over running rate. Blank means 0."),
    "weibull.shape": (["weibull"], "Above 1, the part wears out."),
    "weibull.scale_hours": (["weibull"], "The age by which 63.2% have failed."),
    "erlang.shape": (["erlang"], "The whole number of stages."),
    "erlang.rate": (["erlang"], "The rate of each stage."),
    "reliability.min": (["range"], "The cheapest unit that can be had."),
    "reliability.max": (["range"], "The best unit that can be had."),
}
# The keys that only some measures read.
HELP = {
    "error_factor": "How far the failure figure may be off: 3 for a good data sheet, "
    "10 for a guess. Blank means it is exact.",
    "fit_dd": "Dangerous detected failures. Blank means 0.",
    "fit_safe": "Safe failures, which cause spurious trips. Blank means 0.",
    "mttr_hours": "From failure to service, with a crew and a spare at hand.",
    "test_coverage": "Share of λDU that a proof test finds. Blank means all of it.",
    "lead_time_hours": "For an ordered spare to arrive. Blank means spares are always at hand.",
    "yearly_cost": "Of each installed unit.",
    "repair_cost": "The replacement included.",
    "test_cost": "Of one proof test of one unit.",
}
# The failure models that go with a key, where not all do.
_MODELS_OF_KEY = {
    "error_factor": (
        "reliability",
        "failure_probability",
        *RATE_KEYS,
        "components",
        "availability",
    ),
    **dict.fromkeys(("fit_dd", "fit_safe", "test_coverage", "test_cost"), ("fit_du",)),
}
CURVES = {"": "A fixed amount", **CHOICES["curve"]}


def models_for(measure: str) -> list[str]:
    """The first is a new part's."""
    ways = ALL_WAYS if measure == ANY_MEASURE else WAYS_TO_FAIL[measure]
    ways = tuple(way for way in ways if way != "field_data" or is_read(way, measure))
    return [model for model in MODELS if ("reliability" if model == "range" else model) in ways]


def model_of(part: Document, measure: str = "reliability") -> str:
    if isinstance(part.get("reliability"), dict):
        return "range"
    return next((key for key in ALL_WAYS if part.get(key) is not None), models_for(measure)[0])


def part_sections(
    part: Document,
    resources: list[str],
    *,
    first: bool = False,
    units: dict[str, str] | None = None,
    measure: str = "reliability",
) -> list[Section]:
    """`first` is for the part that is entered together with a new subsystem."""
    name = Input(
        "part_name",
        "Part name",
        (PART, "name"),
        "text",
        "Blank takes the subsystem's name." if first else "",
        required=not first,
        wide=True,
    )
    own = model_of(part, measure)
    models = {key: MODELS[key] for key in (*models_for(measure), own)}
    model = Input("model", "Failure model", kind="choice", choices=models, initial=own, wide=True)

    def numbers(*keys: str) -> list[Input]:
        offered = (key for key in keys if is_offered(key, part, measure))
        return [
            Input(key, field_label([key]), (PART, key), help=HELP[key], when=when(key))
            for key in offered
        ]

    def when(key: str) -> When:
        """A value that is there stays in sight, so that no change of model drops it unseen."""
        steered = key == "error_factor" or measure == ANY_MEASURE
        hidden = steered and key in _MODELS_OF_KEY and part.get(key) is None
        return {"model": _MODELS_OF_KEY[key]} if hidden else {}

    components = Input(
        "components",
        "Components",
        (PART, "components"),
        "table",
        "A row for each, with commas between the cells, or paste them from a spreadsheet. "
        "A row of level 2 belongs to the level 1 above it, whose row has only its own amounts and "
        "no totals. MTBF (h) or Reliability may stand in "
        "place of FIT. What they use is added to the amounts below.",
        when={"model": ["components"]},
        initial=components_text(part, resources),
        wide=True,
    )
    description = Input("part_description", "Part description", (PART, "description"), "prose")
    library = Input(
        "part_library",
        "Library entry",
        (PART, "library"),
        "text",
        "The entry of the project's library that this part is updated from. Blank means none.",
    )
    failures = [*_failure_inputs(models), components, *_new_component_inputs(resources, units)]
    spares = [*numbers("lead_time_hours"), *_spare_inputs(part, resources, units, measure)]
    upgradable = bool(part.get("upgrade"))
    sections = [
        Section(
            "First candidate part" if first else "",
            [
                name,
                model,
                *failures,
                *numbers("error_factor", "fit_dd", "fit_safe", "mttr_hours", "test_coverage"),
            ],
        ),
        Section("What one unit uses", list(_use_inputs(resources, units)), "Blank means none."),
        Section("Shelf spares", spares, "With a lead time, the solver chooses a stock.", True),
        Section("Running costs", numbers("yearly_cost", "repair_cost", "test_cost"), folded=True),
        Section(
            "Upgrades",
            _upgrade_inputs(upgradable, measure) if upgradable or measure != "pfd" else [],
        ),
        Section("Notes on the part", [description, library], folded=True),
    ]
    return [section for section in sections if section.inputs]


def _spare_inputs(
    part: Document, resources: list[str], units: dict[str, str] | None, measure: str
) -> Iterator[Input]:
    when: When = {} if part.get("spare_uses") else {"lead_time_hours": [ANY]}
    if part.get("spare_uses") or is_offered("spare_uses", {}, measure):
        for resource in resources:
            yield Input(
                f"spare_{key_of(resource)}",
                field_label(["spare_uses", with_unit(resource, units)]),
                (PART, "spare_uses", resource),
                help="With all blank, a spare costs what a unit does, and uses nothing else."
                if resource == resources[0]
                else "",
                when=when,
            )


def _new_component_inputs(resources: list[str], units: dict[str, str] | None) -> Iterator[Input]:
    """One more component, for those who would rather not type a table."""
    path = (PART, NEW_COMPONENT)
    when: When = {"component_name": [ANY]}
    yield Input(
        "component_name",
        "Add a component",
        (*path, "name"),
        "text",
        when={"model": ["components"]},
        placeholder="Its name",
        wide=True,
    )
    yield Input(
        "component_quantity", "Its quantity", (*path, "quantity"), when=when, placeholder="1"
    )
    yield Input("component_fit", "Its FIT (per 10⁹ h)", (*path, "fit"), when=when, required=True)
    for resource in resources:
        label = f"Its {with_unit(resource, units)}"
        yield Input(f"component_{key_of(resource)}", label, (*path, "uses", resource), when=when)


def _failure_inputs(offered: dict[str, str]) -> Iterator[Input]:
    for key, (models, help_text) in FAILURE_INPUTS.items():
        if offered.keys().isdisjoint(models):
            continue
        path = tuple(key.split("."))
        yield Input(
            "_".join(path),
            field_label(path),
            (PART, *path),
            "reliability" if key == "reliability" else "number",
            help_text,
            when={"model": models},
        )


def _use_inputs(resources: list[str], units: dict[str, str] | None) -> Iterator[Input]:
    for resource in resources:
        key, path = key_of(resource), (PART, "uses", resource)
        curve = f"curve_{key}"
        yield Input(
            curve,
            f"{resource}: law",
            (*path, "curve"),
            "choice",
            "How the use rises with the reliability r. Mettas is "
            "a · exp((1 − f)(r − lowest) / (highest − r)).",
            CURVES,
            when={"model": ["range"]},
            starts_row=True,
        )
        yield Input(f"use_{key}", with_unit(resource, units), path, when={curve: [""]})
        for term, label, curves, help_text in (
            ("factor", "factor a", [ANY], "Scales the whole curve."),
            ("exponent", "exponent b", ["sinh", "power", "mttf"], "How steeply it rises."),
            ("feasibility", "feasibility f", ["mettas"], "0 is hard to improve, 1 is easy."),
        ):
            label = f"{resource}: {label}"
            yield Input(f"{term}_{key}", label, (*path, term), help=help_text, when={curve: curves})
    if len(resources) < MAX_RESOURCES:
        yield Input("new_resource", "Another resource", kind="text", placeholder="Its name")
        yield Input("new_use", "Its amount", when={"new_resource": [ANY]}, required=True)


def _upgrade_inputs(upgradable: bool, measure: str) -> list[Input]:
    halved = "rate" if measure == "availability" else "probability"
    when: When = {"upgradable": TICKED}
    path = (PART, "upgrade")
    return [
        Input(
            "upgradable",
            "The part can be upgraded",
            kind="flag",
            help=f"Each step halves a unit's failure {halved} and raises its cost.",
            initial=upgradable,
            wide=True,
        ),
        Input(
            "max_steps", "Most upgrade steps", (*path, "max_steps"), help="0 or more.", when=when
        ),
        Input(
            "cost_factor",
            "Cost factor per step",
            (*path, "cost_factor"),
            help="0.25 adds 25% to the cost.",
            when=when,
        ),
        Input(
            "growth",
            "Cost growth",
            (*path, "growth"),
            "choice",
            "Of the first cost, or of the last step's.",
            CHOICES["growth"],
            when,
            "linear",
        ),
    ]
