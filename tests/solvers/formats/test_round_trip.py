"""A system that is exported imports again to the same problem."""

import io

import openpyxl
import pytest
from hypothesis import HealthCheck, Phase, assume, given, seed, settings
from hypothesis import strategies as st

from solvers import check_draft, load_problem
from solvers.documents.goals import GOAL_WORDS
from solvers.documents.parts import Part
from solvers.documents.problem import Goal, LifeCycle, Problem, Scheme, Subsystem
from solvers.exports import export_system
from solvers.exports.template import TEMPLATE, template_csv, template_workbook
from solvers.formats.importing import read_problem
from solvers.schemes import KINDS
from solvers.vocabulary import SCHEME_KEYS
from tests.support.spreadsheets import CASES

AWKWARD = [
    *("=1+1", "+x", "-", "@a", "Total", "total", "007", "1,234", "#N/A", '"', '"a"', "ditto"),
    *(
        " a",
        "a ",
        "a  b",
        "e\u0301",
        "_x000D_",
        "cost",
        "Cost",
        "mass",
        "weight",
        "MTBF (h)",
        "a: b",
    ),
]
names = st.sampled_from(AWKWARD) | st.text(
    st.characters(exclude_categories=["Cc", "Cs"]), min_size=1, max_size=6
).filter(str.strip)
prose = st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\x00"), max_size=12)
amounts = st.floats(1e-9, 1e9) | st.sampled_from([0, 1.234, 0.1 + 0.2, 1e20, 2**53 - 1])
shares = st.floats(1e-3, 1)
lives = st.floats(1e3, 1e9)
SCHEME_VALUES = {
    "switch_reliability": shares,
    "switch_mode": st.sampled_from(["per_switchover", "shared"]),
    "dormancy": shares,
    "voter_factor": st.floats(1, 100),
    "voter_factor_5": st.floats(1, 100),
}


def fixed(required, /, **optional):
    return st.fixed_dictionaries(required, optional=optional)


def by_resource(resources, values):
    return st.dictionaries(st.sampled_from(resources), values, min_size=1)


def parts(resources, *, plain, ageing):
    rates = {"mtbf_hours": lives, "failure_rate": st.floats(0, 1e-3), "fpmh": shares, "fit": shares}
    extras = {"description": prose, "uses": by_resource(resources, amounts)}
    ways = [({key: rates[key]}, {"duty_cycle": shares, "dormant_factor": shares}) for key in rates]
    ways += [({"reliability": shares}, {}), ({"failure_probability": st.floats(1e-200, 0.5)}, {})]
    piece = {"name": names}, extras | {"quantity": st.integers(1, 9)}
    leaves = st.one_of([fixed(piece[0] | way, **piece[1] | more) for way, more in ways])
    boards = fixed(piece[0] | {"components": st.lists(leaves, min_size=1, max_size=2)}, **piece[1])
    ways.append(({"components": st.lists(leaves | boards, min_size=1, max_size=2)}, {}))
    extras["library"] = names
    seen = fixed({"failures": st.integers(0, 5000), "unit_hours": st.floats(1e5, 1e12)})
    ways.append(({"field_data": seen}, {"duty_cycle": shares}))
    ways.append(({"fit": shares, "error_factor": st.floats(1, 100)}, {}))
    if ageing:
        ways.append(({"weibull": fixed({"shape": st.floats(0.5, 3), "scale_hours": lives})}, {}))
        ways.append(({"erlang": fixed({"shape": st.integers(1, 5), "rate": shares})}, {}))
    if not plain:
        steps = {"max_steps": st.integers(0, 3), "cost_factor": shares}
        extras["upgrade"] = fixed(steps, growth=st.sampled_from(["linear", "compound"]))
        kinds = st.sampled_from(["sinh", "power", "mttf"])
        curves = fixed({"curve": kinds, "factor": amounts, "exponent": shares}) | fixed(
            {"curve": st.just("mettas"), "factor": amounts, "feasibility": shares}
        )
        span = fixed({"min": st.floats(0.5, 0.8), "max": st.floats(0.9, 0.99)})
        ways.append(({"reliability": span}, {"uses": by_resource(resources, curves)}))
    part = st.one_of([fixed({"name": names} | way, **extras | more) for way, more in ways])
    return st.lists(part, min_size=1, max_size=3, unique_by=lambda part: part["name"])


def scheme(kind, resources):
    keys = {key: SCHEME_VALUES[key] for key in SCHEME_KEYS[kind]}
    required = {"dormancy": keys.pop("dormancy")} if "dormancy" in keys else {}
    return fixed({"type": st.just(kind)} | required, **keys, uses=by_resource(resources, amounts))


@st.composite
def subsystems(draw, resources):
    kinds = draw(st.lists(st.sampled_from(list(SCHEME_KEYS)), max_size=4, unique=True))
    mixing = not kinds and draw(st.booleans())
    candidates = draw(parts(resources, plain=mixing, ageing=not kinds))
    optional = {
        "description": prose,
        "required": st.integers(1, 1 if any(KINDS[key].joint == "voter" for key in kinds) else 2),
        "min_units": st.integers(2, 3),
        "repeat": st.integers(1, 3),
        "mixing": st.just(mixing),
        "optional": st.just(False),
    }
    if not mixing:
        optional["common_cause"] = shares
        if used := [name for part in candidates for name in part.get("uses", {})]:
            optional["unit_factors"] = by_resource(used, st.lists(amounts, min_size=3, max_size=4))
    subsystem = draw(fixed({"name": names, "max_units": st.integers(3, 5)}, **optional))
    schemes = {"schemes": [draw(scheme(kind, resources)) for kind in kinds]} if kinds else {}
    return subsystem | schemes | {"parts": candidates}


def blocks(subsystem_names):
    def groups(block):
        members = st.lists(block, min_size=1, max_size=2)
        ends = {"from": st.just("in"), "to": st.just("1")}
        links = st.lists(fixed(ends, through=block, one_way=st.booleans()), min_size=1, max_size=2)
        network = fixed(ends | {"to": st.sampled_from(["1", ["1"]]), "links": links})
        ways = [{"series": members}, {"parallel": members}, {"network": network}]
        ways += [{"at_least": st.just(1), "of": members}, {"paths": st.lists(members, min_size=1)}]
        return st.one_of([fixed(way, name=names) for way in ways])

    return st.recursive(st.sampled_from(subsystem_names), groups, max_leaves=4)


@st.composite
def problems(draw):
    resources = draw(st.lists(names, min_size=1, max_size=3, unique=True))
    stages = draw(
        st.lists(subsystems(resources), min_size=1, max_size=3, unique_by=lambda s: s["name"])
    )
    optional = {"format": st.just(1), "name": names, "description": prose}
    if used := [name for s in stages for part in s["parts"] for name in part.get("uses", {})]:
        least = {"minimize": st.sampled_from(used)}
        optional["limits"] = by_resource(used, amounts)
        optional["resource_units"] = by_resource(used, st.sampled_from(["kg", "k€", "mW"]) | names)
        optional["goal"] = (
            st.just({"maximize": "reliability"})
            | fixed(least | {"reliability": shares})
            | fixed(least | {"failure_probability": st.floats(1e-200, 0.5)})
        )
    if draw(st.booleans()):
        stages.append(draw(fixed({"name": names, "same_as": st.just(stages[0]["name"])})))
    optional["structure"] = blocks([stage["name"] for stage in stages])
    return draw(fixed({"mission_hours": st.floats(1, 100)}, **optional)) | {"subsystems": stages}


hours = st.floats(0.01, 1e4) | st.sampled_from([8, 1.234, 8760])
prices = st.floats(0.01, 1e6) | st.sampled_from([0, 1.234])


def repaired_subsystems(measure, resources):
    """With keys that the measure ignores, too."""
    needed = {"name": names, "mttr_hours": hours, "uses": fixed(dict.fromkeys(resources, prices))}
    costs = dict.fromkeys(["yearly_cost", "repair_cost", "test_cost"], prices)
    own = {"name": names, "max_units": st.integers(3, 4)}
    optional = {"repair_crews": st.integers(1, 2), "max_shelf_spares": st.integers(0, 3)}
    part = fixed(needed | {"mtbf_hours": lives}, **costs)
    switched = {"switch_reliability": shares, "failover_seconds": prices, "recovery_hours": hours}
    if measure == "pfd":
        rates = {"fit_dd": prices, "fit_safe": prices, "test_coverage": shares}
        part = fixed(needed | {"fit_du": prices}, **costs | rates)
        votes = st.lists(st.sampled_from(["1oo1", "1oo2", "2oo3"]), min_size=1, unique=True)
        own = {"name": names, "voting": votes} if len(resources) > 1 else own
        own["test_intervals_hours"] = st.lists(hours, min_size=1, max_size=3, unique=True)
        optional["common_cause_detected"] = shares
    elif measure == "availability":
        spare = st.dictionaries(st.sampled_from([*resources, "shelf"]), prices)
        stocked = needed | {"availability": shares, "lead_time_hours": hours}
        part |= fixed(stocked, spare_uses=spare)
    if measure in ("availability", "reliability_with_repair"):
        kinds = ("active", "cold_standby", "hot_spare")
        schemes = st.one_of([fixed({"type": st.just(kind)}, **switched) for kind in kinds])
        schemes |= st.just({"type": "majority"})
        optional["schemes"] = st.lists(schemes, min_size=1, unique_by=lambda s: s["type"])
    listed = st.lists(part, min_size=1, max_size=2, unique_by=lambda part: part["name"])
    return fixed(own | {"parts": listed}, **optional)


@st.composite
def repaired_problems(draw):
    measure = draw(st.sampled_from(["availability", *GOAL_WORDS, "pfd"]))
    resources = draw(st.sampled_from([["cost"], ["cost", "weight"]]))
    stages = repaired_subsystems(measure, resources)
    given = {"measure": st.just(measure), "mission_hours": st.just(20_000)}
    given["subsystems"] = st.lists(stages, min_size=1, max_size=2, unique_by=lambda s: s["name"])
    words = GOAL_WORDS[measure]
    values = {"sil": st.integers(1, 4), "downtime_minutes_per_year": hours}
    goals = [fixed({"minimize": st.just("cost"), k: values.get(k, shares)}) for k in words.targets]
    goals.append(st.just({"maximize": words.maximize}))
    limited = [*resources, *words.derived]
    optional = {"resource_units": by_resource(limited, st.sampled_from(["k€", "kg"]))}
    optional["limits"] = by_resource(limited, prices)
    if words.derived and draw(st.booleans()):
        price = "cost_per_trip" if measure == "pfd" else "downtime_cost_per_hour"
        given["life_cycle"] = fixed(
            {"years": st.integers(1, 200), price: prices}, discount_rate=shares
        )
        goals.append(st.just({"minimize": "life_cycle_cost"}))
    return draw(fixed(given | {"goal": st.one_of(goals)}, **optional))


def assert_round_trip(document):
    for extension in ("json", "xlsx"):
        reading = read_problem(export_system(document, extension), f"other name.{extension}")
        assert reading.checked().to_dict() == document
        assert reading.findings.notes == []


@pytest.mark.parametrize("resource", ["cost", "MTBF (h)"])
@pytest.mark.parametrize("label", ["whole", "Whole", "money"])
def test_a_unit_that_the_importer_has_a_use_for_stays_a_label(resource, label):
    part = {"name": "P", "reliability": 0.9, "uses": {resource: 3}}
    document = {"name": "A", "limits": {resource: 9}, "resource_units": {resource: label}}
    assert_round_trip(document | {"subsystems": [{"name": "S", "parts": [part]}]})


def test_any_problem_survives_the_round_trip():
    keys_met = set()

    thorough = settings(
        max_examples=120,
        derandomize=True,
        deadline=None,
        database=None,
        phases=[Phase.generate],  # Shrinking one of these takes minutes
        suppress_health_check=list(HealthCheck),
    )

    def check(document):
        assume(not check_draft(document))
        assert_round_trip(load_problem(document).to_dict())
        stages = document["subsystems"]
        members = [member for s in stages for member in s.get("parts", []) + s.get("schemes", [])]
        members += [document.get("goal", {}), document.get("life_cycle", {})]
        keys_met.update(*[document, *stages, *members])

    thorough(given(problems())(check))()
    settings(thorough, max_examples=70)(given(repaired_problems())(check))()
    models = (Problem, Subsystem, Scheme, Part, Goal, LifeCycle)
    every_key = {key for model in models for key in model.model_fields}
    # The draws shift with the constants in our source, so a rare key may take further rounds.
    for number in range(10):
        if keys_met != every_key:
            more = given(repaired_problems() | problems())(check)
            seed(number)(settings(thorough, max_examples=60)(more))()
    # A key that is added to the format fails here until the workbook carries it.
    assert keys_met == every_key


@pytest.mark.parametrize("name", ["pump-station", "hybrid-50", "five-stage", "identical", "fyffe"])
def test_a_known_case_survives_the_round_trip(name):
    assert_round_trip(load_problem(CASES / f"{name}.json").to_dict())


def test_a_twin_may_be_called_total():
    twin = {"name": "Total", "same_as": "Pump"}
    assert_round_trip(TEMPLATE | {"subsystems": [*TEMPLATE["subsystems"], twin]})


@pytest.mark.parametrize("write", [template_csv, template_workbook])
def test_the_template_imports_as_it_stands(write):
    assert read_problem(write()).checked().to_dict() == TEMPLATE


def test_an_exported_workbook_can_be_edited():
    book = openpyxl.load_workbook(io.BytesIO(export_system(TEMPLATE, "xlsx")))
    book["Parts"].append(["Fan ", "F-50", 80000, None, 300, 4])
    book["Settings"].append(["Minimise", "cost"])
    book["Settings"].append(["Target reliability", "99%"])
    book.save(file := io.BytesIO())
    problem = read_problem(file.getvalue()).checked()
    assert [part.name for part in problem.subsystems[1].parts] == ["F-40", "F-50"]
    assert (problem.goal.minimize, problem.goal.reliability) == ("cost", 0.99)


def test_an_unfinished_system_exports_what_it_has():
    draft = {"name": "Draft", "subsystems": [{"name": "Pump", "parts": []}]}
    book = openpyxl.load_workbook(io.BytesIO(export_system(draft, "xlsx")))
    assert list(book["Parts"].values) == [("Subsystem", "Part"), ("Pump", None)]
