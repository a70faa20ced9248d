"""Every key of a problem but its subsystems."""

from collections.abc import Iterator

from projects.services.documents.drafts import Document
from solvers.base.size_limits import MAX_RESOURCES

from .inputs import ANY, Input, Section, When, key_of

GOALS = {
    "maximize": "The highest reliability within the limits",
    "minimize": "The least of one resource that meets a target",
}
TARGETS = {"reliability": "A reliability", "failure_probability": "A failure probability"}


def goal_sections(document: Document, resources: list[str]) -> list[Section]:
    return [
        Section(
            "",
            [
                Input("name", "System name", ("name",), "text", required=True, wide=True),
                Input("description", "Description", ("description",), "prose"),
                Input(
                    "mission_hours",
                    "Mission time (h)",
                    ("mission_hours",),
                    help="Needed when a part has an MTBF, a rate or a life. A year is 8760.",
                    wide=True,
                ),
            ],
        ),
        Section("", _goal_inputs(document.get("goal") or {}, resources)),
        Section(
            "Resources and limits",
            list(_limit_inputs(resources)),
            "Leave a limit blank for none. Changing a name renames the resource in every part; "
            "clearing it removes the resource from every part. A unit, such as kg or EUR, is "
            "only a label: changing it converts nothing.",
        ),
    ]


def resource_rows(resources: list[str]) -> dict[str, str | None]:
    """The key of each row of limits, and the resource that it stands for; None for a new one."""
    spare = {f"new{row}": None for row in range(MAX_RESOURCES - len(resources))}
    return {**{key_of(name): name for name in resources}, **spare}


def _goal_inputs(goal: Document, resources: list[str]) -> list[Input]:
    minimizing: When = {"goal": ["minimize"]}
    by_failure = goal.get("failure_probability") is not None
    return [
        Input(
            "goal",
            "Goal",
            kind="choice",
            choices=GOALS,
            initial="minimize" if goal.get("minimize") else "maximize",
            required=True,
            wide=True,
        ),
        Input(
            "minimize",
            "Resource to minimise",
            ("goal", "minimize"),
            "choice",
            choices={name: name for name in resources},
            when=minimizing,
            initial=resources[0],
            required=True,
        ),
        Input(
            "target_kind",
            "Target given as",
            kind="choice",
            choices=TARGETS,
            when=minimizing,
            initial="failure_probability" if by_failure else "reliability",
        ),
        Input(
            "target_reliability",
            "Target reliability",
            ("goal", "reliability"),
            "reliability",
            "At least this. Write 0.999 or 99.9%.",
            when={"target_kind": ["reliability"]},
        ),
        Input(
            "target_failure",
            "Target failure probability",
            ("goal", "failure_probability"),
            help="At most this. Write 0.001 or 1e-3.",
            when={"target_kind": ["failure_probability"]},
        ),
    ]


def _limit_inputs(resources: list[str]) -> Iterator[Input]:
    # Each blank row appears once the one before it has a name.
    when: When = {}
    for key, resource in resource_rows(resources).items():
        name = f"resource_{key}"
        if resource is None:
            yield Input(name, "Another resource", kind="text", when=when, starts_row=True)
            when = {name: [ANY]}
            yield Input(f"limit_{key}", "Its limit", when=when, required=True)
            yield Input(f"unit_{key}", "Its unit", kind="text", when=when)
        else:
            yield Input(name, "Resource", kind="text", initial=resource, starts_row=True)
            yield Input(f"limit_{key}", f"Limit on {resource}", ("limits", resource))
            yield Input(f"unit_{key}", f"Unit of {resource}", ("resource_units", resource), "text")
