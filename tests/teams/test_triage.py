import csv
import io
from datetime import date

import openpyxl
import pytest

from projects.services.runs.actions import start_run
from projects.services.systems import saving
from projects.services.teams import approvals
from tests.support.api import client_for
from tests.support.cast import cooling_loop, signed_in
from tests.support.queries import query_counts


def solved(cast, name, then=None, **keys):
    document = cooling_loop() | {"name": name} | keys
    system = saving.create_system(cast.project, cast.editor, document)
    start_run(system, cast.editor)
    if then:
        saving.save_system(system, cast.editor, document | then)
    return system


def least_cost(target):
    return {"goal": {"minimize": "cost", "reliability": target}}


@pytest.fixture
def troubled(cast):
    solved(cast, "=Tight", limits={"cost": 1})
    solved(cast, "Raised", least_cost(0.99), **least_cost(0.9))
    late = solved(cast, "Late", mission_hours=8760, **least_cost(0.9))
    saving.plan_system(late, cast.owner, assignee=cast.editor, due_date=date(2020, 1, 1))
    return cast


def test_counts_filters_and_orders(troubled):
    client, pk = signed_in(troubled.viewer), troubled.project.pk
    api = client_for(troubled.viewer)
    for query, names in [
        ({"trouble": "infeasible"}, ["=Tight"]),
        ({"trouble": "missed_target"}, ["Raised"]),
        ({"trouble": "out_of_date"}, ["Raised"]),
        ({"trouble": "overdue", "assignee": "eddie"}, ["Late"]),
        ({"assignee": "-", "ordering": "trouble"}, ["Raised", "=Tight", "Cooling loop"]),
        ({"ordering": "margin"}, ["Raised", "Late", "=Tight", "Cooling loop"]),
        ({"ordering": "-margin"}, ["Late", "Raised", "=Tight", "Cooling loop"]),
    ]:
        shown = client.get(f"/projects/{pk}/", query).context["standings"]
        found = api.get(f"projects/{pk}/overview/", query).json()
        assert [row.system.name for row in shown] == names
        assert [row["system"]["name"] for row in found["systems"]] == names
    counted = {"draft": 4, "infeasible": 1, "missed_target": 1, "overdue": 1, "out_of_date": 1}
    assert {name: count for name, count in found["counts"].items() if count} == counted
    assert "Reliability, 8,760 h" in client.get(f"/projects/{pk}/").text


def test_inputs_that_became_infeasible_show_beside_the_approved_design(cast):
    approvals.approve(approvals.propose(start_run(cast.system, cast.owner), cast.owner), cast.owner)
    saving.save_system(cast.system, cast.owner, cooling_loop() | {"limits": {"cost": 1}})
    start_run(cast.system, cast.owner)
    assert "Infeasible now" in signed_in(cast.viewer).get(cast.project.get_absolute_url()).text


def test_the_table_exports_as_filtered_and_names_stay_text(troubled):
    client, url = signed_in(troubled.viewer), f"/projects/{troubled.project.pk}/systems"
    text = client.get(f"{url}.csv", {"assignee": "eddie"}).content.decode("utf-8-sig")
    (row,) = csv.DictReader(io.StringIO(text))
    assert float(row["Margin"]) == pytest.approx(0.1 / 0.0496)
    assert (row["Trouble"], row["Mission time (h)"], float(row["Spend: cost"])) == (
        "Overdue",
        "8760",
        30,
    )
    assert b"'=Tight" in client.get(f"{url}.csv").content
    cell = openpyxl.load_workbook(io.BytesIO(client.get(f"{url}.xlsx").content)).active["A2"]
    assert (cell.value, cell.data_type) == ("=Tight", "s")


def test_queries_do_not_grow_with_the_project(cast):
    api, url = client_for(cast.viewer), f"projects/{cast.project.pk}/overview/"
    requests = (lambda: api.get(url), lambda: api.get(f"{url}export/", {"format": "xlsx"}))
    assert len(query_counts(lambda step: solved(cast, f"S{step}"), *requests)) == 1
