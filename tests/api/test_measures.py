"""Runs, sweeps and comparisons of repairable systems and safety functions."""

import pytest

from projects.services.common.run_figures import main_figures
from projects.services.runs import actions
from projects.services.systems import saving
from tests.support.decisions import solved
from tests.support.repairable import priced_pumps, pumps, trip


@pytest.mark.parametrize("document", [pumps(), priced_pumps(), trip()])
def test_a_run_repeats_the_figures_of_its_result(api, cast, document):
    run = api.get(f"runs/{solved(cast, document).pk}/").json()
    result = run["result"]
    assert (run["measure"], run["totals"]) == (result["measure"], result["totals"])
    assert run["figures"] == pytest.approx(main_figures(result))
    assert len(run["figures"]) >= 3


def test_a_goal_cannot_change_the_measure(api, cast):
    run = solved(cast, pumps(limits={"cost": 50000}))
    path = f"systems/{run.system_id}/runs/"
    for goal in ({"minimize": "cost", "reliability": 0.9}, {"maximize": "risk_reduction"}):
        assert api.post(path, {"overrides": {"goal": goal}}).status_code == 400
    goal = {"maximize": "availability"}
    assert api.post(path, {"overrides": {"goal": goal}}).json()["measure"] == "availability"


@pytest.mark.parametrize(
    ("document", "swept", "values", "costs"),
    [
        (pumps(), "targets", [0.99, 0.99999], [20000, 60000]),
        (pumps(), "failure_probabilities", [0.001], [40000]),
        (pumps(), "downtimes_minutes_per_year", [52, 51], [40000, 60000]),
        (priced_pumps(), "downtimes_minutes_per_year", [10000, 1], [40000, 60000]),
        (priced_pumps(), "limits", [20000], [20000]),
        (trip(), "sils", [2, 4], [600, 1200]),
        (trip(), "failure_probabilities", [0.00438, 0.004], [600, 1200]),
    ],
)
def test_a_sweep_is_in_the_measure(api, cast, document, swept, values, costs):
    system = saving.create_system(cast.project, cast.owner, document)
    started = api.post(f"systems/{system.pk}/sweeps/", {swept: values}).json()
    points = api.get(f"sweeps/{started['id']}/").json()["points"]
    assert [point["value"] for point in points] == values
    assert [point["totals"]["cost"] for point in points] == costs
    assert {point["measure"] for point in points} == {system.current.measure}


@pytest.mark.parametrize(
    ("document", "body", "words"),
    [
        (pumps(), {"sils": [2]}, "This system is for uptime"),
        (trip(), {"targets": [0.99]}, "limits, failure_probabilities, sils"),
        (trip(), {"sils": [2, 5]}, "sils[1]"),
        (priced_pumps(), {"limits": [1], "resource": "life_cycle_cost"}, "running_cost_per_year"),
    ],
)
def test_a_sweep_in_other_words_is_refused(api, cast, document, body, words):
    system = saving.create_system(cast.project, cast.owner, document)
    reply = api.post(f"systems/{system.pk}/sweeps/", body)
    assert reply.status_code == 400
    assert words in str(reply.json())


def test_measures_are_not_compared_or_ordered_together(api, cast):
    mission, uptime = actions.start_run(cast.system, cast.owner), solved(cast, pumps())
    reply = api.get(f"runs/compare/?ids={mission.pk},{uptime.pk}")
    assert reply.status_code == 400
    assert "different measures" in str(reply.json())
    for query, runs in [
        ("ordering=failure_probability", [mission, uptime]),
        ("measure=availability", [uptime]),
        ("measure=pfd", []),
    ]:
        found = api.get(f"runs/?{query}").json()["results"]
        assert [run["id"] for run in found] == [run.pk for run in runs]


def test_a_comparison_and_a_review_with_a_life_cycle(api, cast):
    best = solved(cast, priced_pumps())
    design = [{"subsystem": "Pumps", "units": 3}]
    other = api.post(f"systems/{best.system_id}/alternatives/", {"design": design}).json()
    _, dearer = api.get(f"runs/compare/?ids={best.pk},{other['id']}").json()["alternatives"]
    difference = dearer["figures"]["life_cycle_cost"] - best.life_cycle_cost
    assert dearer["life_cycle_cost_difference"] == pytest.approx(difference)
    review = api.get(f"runs/{best.pk}/review/").json()
    assert sum(item["present_value"] for item in review["money"]) == pytest.approx(127591.4, abs=1)
    minutes = {c["label"]: c["minutes_per_year"] for c in review["downtime_causes"]}
    assert sum(minutes.values()) == pytest.approx(525600 / 101**2)
    assert api.post(f"runs/{best.pk}/analyses/", {"kind": "life"}).status_code == 409
