"""Confidence and targets, on the pages and in the API."""

import pytest

from projects.models import Run
from tests.support.api import client_for
from tests.support.cast import signed_in
from tests.support.decisions import chart_of, solved, text_of, with_target
from tests.support.structures import lanes

MARKUP = "<b>Pump</b>"


@pytest.fixture
def doubtful(cast):
    document = with_target(0.9)
    document["subsystems"][0]["name"] = MARKUP
    document["subsystems"][0]["parts"][0]["error_factor"] = 4
    return solved(cast, document)


def post(client, run, page, **typed):
    return client.post(f"/runs/{run.pk}/{page}/", typed, follow=True)


def test_a_result_and_its_report_say_what_is_in_doubt(client, doubtful):
    page = client.get(f"/runs/{doubtful.pk}/")
    assert "The point figures alone would give 0.0496" in text_of(page, "summary")
    assert "On point figures 0.0496" in text_of(page, "answer")
    report = text_of(client.get(f"/runs/{doubtful.pk}/report/"))
    assert "has a lognormal hazard" in report
    assert "Error factor: 4" in report
    assert "Confidence: not in the report yet" in report


def test_confidence_starts_by_itself_and_the_report_prefers_it_to_a_trial(client, doubtful):
    assert "confidence" in client.get(f"/runs/{doubtful.pk}/sensitivity/").context["quick"]
    post(client, doubtful, "analyse", opened="confidence")
    page = post(client, doubtful, "sensitivity", error_factor="10")
    assert "A trial with an error factor of 10" in text_of(page, "confidence")
    assert [mark["at"] for mark in chart_of(page, "confidence")["marks"]] == [0.1]
    assert MARKUP not in page.content.decode()
    report = text_of(client.get(f"/runs/{doubtful.pk}/report/"), "confidence")
    assert f"{MARKUP} P-100 100" in report
    assert "A trial" not in report


@pytest.mark.parametrize("typed", ["", "0.5", "101", "some"])
def test_a_bad_factor_stays_by_its_field(client, run, typed):
    page = post(client, run, "sensitivity", error_factor=typed)
    assert (page.status_code, list(page.context["form"].errors)) == (422, ["error_factor"])
    assert not run.children.exists()


def test_targets_by_ratings_and_their_table(client, cast, run):
    typed = {"target": "99%", "by": "agree", "modules_0": "3", "intricacy_0": "unread"}
    typed |= {"importance_0": "1", "importance_1": "2"}
    assert list(post(client, run, "targets", **typed).context["form"].errors) == ["importance_1"]
    typed["importance_1"] = "1"
    assert list(post(client, run, "targets", **typed).context["form"].errors) == ["modules_1"]
    page = post(client, run, "targets", **typed, modules_1="1")
    assert f"Pump {1 - 0.99**0.75:.5g}" in text_of(page, "apportion")
    table = signed_in(cast.viewer).get(f"/runs/{Run.objects.first().pk}/export.csv")
    assert "Valve" in table.content.decode()
    form = post(client, run, "targets", target="0.9", by="equal").context["form"]
    assert (form["target"].value(), form["modules_0"].value()) == ("0.9", "3")


def test_a_block_diagram_is_offered_one_method(client, cast):
    page = client.get(f"/runs/{solved(cast, lanes()).pk}/targets/")
    assert page.context["form"].methods == ["design"]


def test_both_analyses_in_the_api(cast, doubtful):
    api, url = client_for(cast.editor), f"runs/{doubtful.pk}/analyses/"
    found = api.post(url, {"kind": "confidence", "params": {"samples": 500}}).json()["result"]
    assert 0.9 < found["chance_of_meeting_target"] < 1
    assert api.get(f"runs/{doubtful.pk}/report/").json()["confidence"]["result"] == found
    assert api.post(url, {"kind": "apportion", "params": {"by": "agree"}}).status_code == 400
    split = api.post(url, {"kind": "apportion", "params": {"by": "equal"}}).json()
    assert split["result"]["subsystems"][0]["failure_probability"] == pytest.approx(1 - 0.9**0.5)
    assert api.get(f"runs/{split['id']}/export/?format=xlsx").content[:2] == b"PK"
