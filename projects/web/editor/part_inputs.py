"""Every key of a part."""

from collections.abc import Iterator

from projects.services.documents.drafts import Document
from projects.services.documents.labels import CHOICES, field_label
from solvers.base.size_limits import MAX_RESOURCES
from solvers.documents.problem import FAILURE_KEYS, RATE_KEYS
from solvers.exports.system_table import components_text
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
    "weibull": "Weibull life",
    "erlang": "Erlang life",
    "range": "A reliability range, for the solver to choose from",
    "components": "An assembly, whose components must all work",
}
# Each key with the models that need it, and its line of help.
FAILURE_INPUTS = {
    "reliability": (["reliability"], "Of one unit. Write 0.95 or 95%."),
    "failure_probability": (["failure_probability"], "Of one unit. Write 0.001 or 1e-3."),
    "mtbf_hours": (["mtbf_hours"], "A constant failure rate is assumed."),
    "failure_rate": (["failure_rate"], "Such as 2.5e-6."),
    "fpmh": (["fpmh"], "As in MIL-HDBK-217 predictions."),
    "fit": (["fit"], "As on semiconductor data sheets."),
    "duty_cycle": (RATE_KEYS, "Share of the mission spent running. Blank means all of it."),
    "dormant_factor": (RATE_KEYS, "Idle rate over running rate. Blank means 0."),
    "weibull.shape": (["weibull"], "Above 1, the part wears out."),
    "weibull.scale_hours": (["weibull"], "The age by which 63.2% have failed."),
    "erlang.shape": (["erlang"], "The whole number of stages."),
    "erlang.rate": (["erlang"], "The rate of each stage."),
    "reliability.min": (["range"], "The cheapest unit that can be had."),
    "reliability.max": (["range"], "The best unit that can be had."),
}
CURVES = {"": "A fixed amount", **CHOICES["curve"]}


def model_of(part: Document) -> str:
    if isinstance(part.get("reliability"), dict):
        return "range"
    return next((key for key in FAILURE_KEYS if part.get(key) is not None), "reliability")


def part_sections(
    part: Document,
    resources: list[str],
    *,
    first: bool = False,
    units: dict[str, str] | None = None,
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
    model = Input(
        "model", "Failure model", kind="choice", choices=MODELS, initial=model_of(part), wide=True
    )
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
    return [
        Section(
            "First candidate part" if first else "",
            [name, model, *_failure_inputs(), components, *_new_component_inputs(resources, units)],
        ),
        Section("What one unit uses", list(_use_inputs(resources, units)), "Blank means none."),
        Section("Upgrades", _upgrade_inputs(bool(part.get("upgrade")))),
        Section("Notes on the part", [description, library], folded=True),
    ]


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


def _failure_inputs() -> Iterator[Input]:
    for key, (models, help_text) in FAILURE_INPUTS.items():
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


def _upgrade_inputs(upgradable: bool) -> list[Input]:
    when: When = {"upgradable": TICKED}
    path = (PART, "upgrade")
    return [
        Input(
            "upgradable",
            "The part can be upgraded",
            kind="flag",
            help="Each step halves a unit's failure probability and raises its cost.",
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
