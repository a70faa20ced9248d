"""The result in plain words, its table, and solving again from it."""

import gzip
import re

import pytest

from projects.models import Run
from projects.services.runs import actions
from projects.services.systems import saving
from projects.web.decisions import wording
from projects.web.editor.inputs import key_of
from tests.support.api import client_for
from tests.support.cast import cooling_loop
from tests.support.decisions import chart_of, cooling_designs, kept, solved, text_of

COST = f"limit_{key_of('cost')}"


def summary(client, run):
    return text_of(client.get(f"/runs/{run.pk}/"), "summary")


def test_the_result_leads_with_plain_sentences_and_propose(client, cast, run):
    assert summary(client, run).startswith(
        "Build 2 × P-100 and 2 × V-1. Its reliability over the mission is 95.04%: the chance of "
        "failure is 1 in 20. It is within the limits. It is proved that no other such design is "
        "more reliable. The risk that remains: Valve holds 80.2% of it and Pump 19.8%."
    )
    page = client.get(f"/runs/{run.pk}/").text
    assert page.index("Propose this design") < page.index('id="design"')
    assert "is over the limit on cost" in summary(client, kept(cast.system, cast.editor, 3, 1))
    saving.save_system(cast.system, cast.owner, cooling_loop() | {"limits": {"cost": 35}})
    assert (
        "Since Run 1: Limit on cost 30 → 35. Valve: 2 → 3 units. "
        "In all, reliability rose from 95.04% and cost rose by 5."
    ) in summary(client, actions.start_run(cast.system, cast.editor))


@pytest.mark.parametrize(
    ("failure", "reliability", "odds"),
    [
        (0.0184, "98.16%", "1 in 54"),
        (0.28, "72%", "28%"),
        (1.234e-5, "99.9988%", "1 in 81,000"),
        (4e-7, "99.99996%", "1 in 2.5 million"),
        (2e-200, "1 - 2e-200", "1 in 5.00e199"),
        (1 - 3.4e-12, "3.4e-12", "over 99%"),
    ],
)
def test_the_digits_that_mean_something(failure, reliability, odds):
    assert (wording.reliability(failure), wording.odds(failure)) == (reliability, odds)


def test_runs_are_numbered_within_their_system(cast, run):
    other = solved(cast, cooling_loop())
    assert (str(run), str(other), other.pk != run.pk) == ("Run 1", "Run 1", True)
    actions.delete_run(actions.start_run(cast.system, cast.editor), cast.editor)
    assert str(actions.start_run(cast.system, cast.editor)) == "Run 3"


def test_the_table_finds_the_worst_and_the_dearest_and_charts_link_into_it(client, cast):
    def stage(n):
        part = {"name": f"P{n}", "failure_probability": 10 ** -(2 + (n * 7 % 60) / 10)}
        return {"name": f"S{n}", "max_units": 1, "parts": [part | {"uses": {"cost": n}}]}

    url = f"/runs/{solved(cast, {'subsystems': [stage(n) for n in range(1, 61)]}).pk}/"

    def first(query=""):
        return client.get(url + query).context["table"]["page"][0]["subsystem"]

    assert (first(), first("?sort=use:cost"), first("?sort=name&q=p59")) == ("S60", "S60", "S59")
    assert (first("?sort=order"), first("?sort=order&rows=2")) == ("S1", "S26")
    response = client.get(url)
    assert chart_of(response, "risk")["series"][0]["links"][1] == f"{url}?q=S43#design"
    assert len(re.findall(r"\d\.\d\de-\d", text_of(response, "design"))) == 26


def test_lock_and_solve_again_with_another_budget(client, cast, run):
    url = f"/runs/{run.pk}/solve-again/"
    response = client.post(url, {"keep": "Pump", COST: "$45"}, follow=True)
    best = next(design for design in cooling_designs(45) if design[2] == 2)
    again = Run.objects.first()
    assert (again.failure_probability, again.totals) == (pytest.approx(best[0]), {"cost": best[1]})
    assert "given the lock on Pump" in text_of(response, "summary")
    assert "Proved optimal, given locks" in text_of(response)
    assert cast.system.revisions.count() == 1
    refused = client.post(url, {"keep": "Pump", COST: "lots"})
    assert (refused.status_code, refused.context["again"].ticked) == (422, {"Pump"})
    client.post(url, {"keep": "Pump", "which": "others", COST: "30"})
    assert list(Run.objects.first().overrides) == ["locks"]
    assert "Propose this design" in client.get(f"/runs/{Run.objects.first().pk}/").text


def test_locks_in_the_api(cast):
    api, url = client_for(cast.editor), f"systems/{cast.system.pk}/runs/"
    api.post(url, {"overrides": {"locks": [{"subsystem": "Pump", "units": 1}]}})
    assert [row["units"] for row in Run.objects.get().result["design"]] == [1, 4]
    assert api.post(url, {"overrides": {"locks": [{"subsystem": "Fan"}]}}).status_code in (400, 422)


def opened(client, run, tab):
    quick = client.get(f"/runs/{run.pk}/{tab}/").context["quick"]
    client.post(f"/runs/{run.pk}/analyse/", {"opened": quick})
    return client.get(f"/runs/{run.pk}/{tab}/")


def test_a_quick_curve_starts_once_and_says_what_changes_and_what_holds_it(client, cast):
    document = cooling_loop() | {"limits": {"cost": 30, "weight": 4}}
    for subsystem in document["subsystems"]:
        subsystem["parts"][0]["uses"]["weight"] = 1
    run = solved(cast, document)
    response = opened(client, run, "trade-off")
    assert (response.context["quick"], run.children.count()) == ([], 1)
    assert "Past cost 30 the curve is flat: the limit on weight holds it" in text_of(
        response, "frontier"
    )
    assert "Valve: 1 → 2 units" in text_of(response, "frontier")


def test_two_broken_limits_lead_to_a_curve_and_remedies_say_what_they_achieve(client, cast):
    document = cooling_loop() | {"limits": {"cost": 12, "weight": 1}}
    for subsystem in document["subsystems"]:
        subsystem["parts"][0]["uses"]["weight"] = 2
    run = solved(cast, document)
    answer = text_of(client.get(f"/runs/{run.pk}/"), "answer")
    assert "gives a reliability of 72% · cost 15 · weight 4" in answer
    curve = text_of(opened(client, run, "trade-off"), "frontier")
    assert "allows weight 4" in curve
    assert "Point 1 15 0.72" in curve


def test_a_result_page_sends_its_scripts_small_and_once(client, run):
    urls = re.findall(r'(?:src|data-plotly)="([^"]+\.js)"', client.get(f"/runs/{run.pk}/").text)
    replies = [client.get(url, headers={"Accept-Encoding": "gzip"}) for url in urls]
    assert sum(len(reply.content) for reply in replies) < 1_500_000
    assert all("immutable" in reply["Cache-Control"] for reply in replies)
    assert {reply["Vary"] for reply in replies} == {"Accept-Encoding"}
    assert gzip.decompress(replies[-1].content) == client.get(urls[-1]).content
