"""Every page about a result speaks in its problem's measure."""

import re

import pytest

import solvers
from projects.services.common import evaluating
from projects.services.decisions import analyses, designs, remedies
from projects.services.decisions.solving_again import solve_again
from projects.services.runs import actions
from projects.services.systems import saving
from projects.services.systems.current_design import current_design_of, margin_under
from projects.services.teams import approvals, triage
from projects.web.decisions.measures import WORDINGS
from tests.support.cast import cooling_loop
from tests.support.decisions import chart_of, solved, text_of
from tests.support.repairable import priced_pumps, pumps, stocked_pumps, trip, voyage

CAVEAT = "A PFD alone does not establish a SIL."
FOREIGN = re.compile(r".{0,60}(?:reliab|failure probability|_per_year|life_cycle).{0,30}", re.I)


def solved_as(run, cast, document):
    system = run.system
    saving.save_system(system, cast.owner, document, base=system.current.number)
    system.refresh_from_db()
    return actions.start_run(system, cast.editor)


def test_an_availability_result(client, cast):
    response = client.get(f"/runs/{solved(cast, pumps()).pk}/")
    summary = text_of(response, "summary")
    assert "Its availability is 99.9902%: on average it is down 51.5 min a year." in summary
    assert "It meets the target of 60 min a year." in summary
    assert "Availability 99.9902% 4 nines Downtime a year 51.5 min" in summary
    assert "Outages a year 0.172" in summary
    assert "Mean outage 5 h" in summary
    assert "Downtime (min a year)" in text_of(response, "design")
    assert "In all 51.52" in text_of(response, "downtime")
    assert "running cost" not in text_of(response)
    assert "Shelf spares" not in text_of(response)


def test_a_life_cycle_result(client, cast):
    run = solved(cast, priced_pumps())
    response = client.get(f"/runs/{run.pk}/")
    summary = text_of(response, "summary")
    assert "Over 10 years it costs 127,591 in today’s money, of which 858.7 is downtime." in summary
    assert "no other such design costs less over its life" in summary
    assert "running cost a year 8,673" in summary
    assert "In all 127,591" in text_of(response, "money")
    listed = text_of(client.get(f"/systems/{run.system_id}/runs/?order=least:life_cycle_cost"))
    assert "down 51.5 min a year 127,591" in listed


def test_a_safety_result(client, cast):
    response = client.get(f"/runs/{solved(cast, trip()).pk}/")
    summary = text_of(response, "summary")
    assert "1 × S-1 (1oo1, tested yearly)" in summary
    assert "Its PFD is 0.00438, in the band of SIL 2" in summary
    assert "Risk reduction 228.3" in summary
    assert "spurious trips a year 0.00438" in summary
    assert CAVEAT in summary
    assert "Voting Test interval PFD" in text_of(response, "design")


@pytest.mark.parametrize("document", [priced_pumps(), stocked_pumps(), trip()])
def test_no_page_speaks_of_reliability_or_shows_a_key(client, cast, document):
    run = solved(cast, document)
    started = [
        analyses.start_analysis(run, cast.editor, kind)
        for kind in ("frontier", "sensitivity", "next_best", "levers")
    ]
    assert [analysis.error for analysis in started] == [""] * 4
    pages = ("", "what-if/", "trade-off/", "sensitivity/", "alternatives/", "report/")
    paths = [f"/runs/{run.pk}/{page}" for page in pages]
    paths += [f"/runs/{started[0].pk}/designs/1/", f"/compare/?ids={run.pk},{started[2].pk}.2"]
    paths += [f"/systems/{run.system_id}/runs/", f"/systems/{run.system_id}/review/"]
    for path in paths:
        response = client.get(path)
        assert response.status_code == 200, path
        assert not FOREIGN.findall(text_of(response)), path


def test_what_changed_names_the_voting_and_the_pfd(client, cast):
    run = solved_as(solved(cast, trip()), cast, trip(goal={"minimize": "cost", "sil": 4}))
    summary = text_of(client.get(f"/runs/{run.pk}/"), "summary")
    assert "Pressure: 1oo1 → 1oo2. In all, the PFD fell from 0.00438, cost rose by 600" in summary


def test_a_mission_with_repair_keeps_its_life(client, cast):
    life = text_of(client.get(f"/runs/{solved(cast, voyage()).pk}/"), "life")
    assert "years of running, with repair" in life


def test_the_curve_is_drawn_in_minutes_a_year(client, cast):
    run = solved(cast, pumps())
    analyses.start_analysis(run, cast.editor, "frontier")
    chart = chart_of(client.get(f"/runs/{run.pk}/trade-off/"), "trade-off")
    assert chart["y"]["title"] == "Downtime (min a year)"
    assert chart["series"][0]["y"][:2] == pytest.approx([525600 / 101, 525600 / 101**2])
    assert chart["series"][0]["notes"][1][1] == "Down 51.5 min a year"
    assert chart["marks"][0]["at"] == pytest.approx(60)


def test_what_if_takes_a_stock(client, cast):
    run = solved(cast, stocked_pumps())
    path = f"/runs/{run.pk}/what-if/"
    assert "cost, limit 24,000 22,000 −2,000" in text_of(
        client.post(path, {"s0-0-shelf_spares": 1})
    )
    for wrong in ("4", "-1", "1.5", "few"):
        response = client.post(path, {"s0-0-shelf_spares": wrong})
        assert response.status_code == 422
        assert "Pumps. Shelf spares:" in text_of(response)


def test_what_if_takes_a_voting_and_an_interval(client, cast):
    run = solved(cast, trip())
    path, typed = f"/runs/{run.pk}/what-if/", {"s0-0-test_interval_hours": "43800.0"}
    client.post(path, typed | {"s0-0-voting": "2oo3", "keep": "", "name": "Voted"})
    (row,) = run.system.runs.get(name="Voted").result["design"]
    assert (row["units"], row["voting"], row["test_interval_hours"]) == (3, "2oo3", 43800)
    for name in ("voting", "test_interval_hours"):
        response = client.post(path, {f"s0-0-{name}": "9oo1"})
        assert response.status_code == 422
        assert "choose one of the candidates" in text_of(response)


@pytest.mark.parametrize(
    "document", [stocked_pumps(), trip(goal={"minimize": "running_cost_per_year", "sil": 3})]
)
def test_locks_and_kept_designs_hold_every_choice(cast, document):
    run = solved(cast, document)
    name = document["subsystems"][0]["name"]
    locked = solve_again(run, cast.editor, [name], {"cost": 10**6})
    kept = designs.keep(designs.design_of(run), cast.editor)
    assert locked.result["design"] == kept.result["design"] == run.result["design"]


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (pumps(limits={"cost": 20000}), "(down 86.7 h a year)"),
        (trip(goal={"minimize": "cost", "sil": 3}, limits={"cost": 600}), "Allow a PFD of 0.00438"),
    ],
)
def test_a_lower_target_stays_in_the_measure(client, cast, document, words):
    run = solved(cast, document)
    assert words in text_of(client.get(f"/runs/{run.pk}/"), "answer")
    mended = remedies.apply_remedy(run, cast.editor, remedies.remedies_for(run)[-1].number)
    assert (mended.status, mended.result["measure"]) == ("optimal", run.measure)


def test_measures_are_never_ranked_against_each_other(client, cast, run):
    uptime = solved_as(run, cast, pumps())
    again = solved_as(uptime, cast, cooling_loop() | {"limits": {"cost": 200}})
    assert again.failure_probability < uptime.failure_probability < run.failure_probability
    assert "so the two are not compared" in text_of(client.get(f"/runs/{uptime.pk}/"), "summary")
    compared = client.get(f"/compare/?ids={run.pk},{uptime.pk}")
    assert "Designs of different measures cannot be compared" in text_of(compared)
    assert "columns" not in compared.context
    assert compared.context["candidates"] == [again]
    history = client.get(f"/systems/{run.system_id}/runs/?order=risk")
    assert history.context["rows"] == [again, run, uptime]
    assert "1 revision in another measure is left out." in text_of(history, "trend")


def test_a_run_is_not_held_against_a_target_in_another_measure(client, cast):
    run = solved(cast, pumps())
    saving.save_system(run.system, cast.owner, trip(), base=1)
    run.system.refresh_from_db()
    assert current_design_of(run.system).target_margin is None
    row = "SIL 2 0.999902 Availability down 51.5 min a year Out of date –"
    assert row in text_of(client.get(f"/projects/{cast.project.pk}/"))


def test_a_project_sorts_its_systems_within_each_measure(cast, run):
    solved(cast, pumps())
    solved(cast, trip())
    rows = triage.selected(triage.standings_of(cast.project), ordering="achieved")
    assert [row.figure for row in rows] == ["Reliability", "Availability", "PFD"]


def test_a_review_sees_a_change_of_measure_as_a_looser_target(client, cast):
    run = solved(cast, trip())
    review = approvals.propose(run, cast.editor)
    approvals.approve(review, cast.owner)
    approvals.propose(solved_as(run, cast, pumps()), cast.editor)
    response = client.get(f"/systems/{run.system_id}/review/")
    assert response.context["changes"].loosened
    assert "Another measure" in text_of(response, "changes")


def test_a_pfd_on_a_bound_misses_that_sil():
    just_under = 0.001 * (1 - 1e-15)
    assert WORDINGS["pfd"].band(just_under) == "SIL 2"
    assert margin_under({"sil": 3}, just_under) < 1 == margin_under({"pfd": 0.001}, just_under)


@pytest.mark.parametrize(("failure", "shown"), [(1e-5, "99.999%:"), (1.0004e-5, "99.99899%:")])
def test_an_availability_is_not_rounded_up_to_another_nine(failure, shown):
    assert shown in WORDINGS["availability"].outlook(failure, None)


def test_a_large_shelf_chain_is_heavy():
    document = stocked_pumps()
    document["subsystems"][0] |= {"max_units": 10, "max_shelf_spares": 300}
    problem, row = solvers.load_problem(document), {"subsystem": "Pumps", "units": 10}
    assert not evaluating.is_heavy(problem, [row | {"shelf_spares": 5}])
    assert evaluating.is_heavy(problem, [row | {"shelf_spares": 300}])
