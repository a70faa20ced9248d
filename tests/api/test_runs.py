from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from projects.models import Run
from projects.services.systems.saving import create_system
from tests.support.api import client_for
from tests.support.problems import case


@pytest.fixture
def stages(project, owner):
    """Three active stages of 0.8, 0.95 and 0.99, up to three units each, at 5 a unit."""
    return f"systems/{create_system(project, owner, case('three-stage')).pk}/"


def at_once(calls):
    def call(send):
        try:
            return send()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(call, calls))


def test_a_run_gives_the_optimum(api, stages):
    started = api.post(f"{stages}runs/", {"method": "milp", "time_limit": 10})
    assert started.status_code == 202
    run = api.get(started["Location"]).json()
    assert (run["state"], run["status"], run["result"]["method"]) == (
        "succeeded",
        "optimal",
        "milp",
    )
    assert run["result"]["reliability"] == pytest.approx(0.992 * 0.9975 * 0.99, rel=1e-12)


def test_an_infeasible_problem_is_a_run_that_succeeded(api, stages):
    run = api.post(f"{stages}runs/", {"overrides": {"limits": {"cost": 14}}}).json()
    assert (run["state"], run["status"], run["reliability"]) == ("succeeded", "infeasible", None)
    assert api.get(stages).json()["problem"]["limits"] == {"cost": 30}


@pytest.mark.parametrize(
    ("order", "path"),
    [
        ({"method": "guess"}, ["method"]),
        ({"time_limit": 0}, ["time_limit"]),
        ({"time_limit": True}, ["time_limit"]),
        ({"time_limit": "5"}, ["time_limit"]),
        ({"time_limit": 3601}, ["time_limit"]),
        ({"revision": 2}, ["revision"]),
        ({"overrides": []}, ["overrides"]),
        ({"overrides": {"subsystems": {}}}, ["overrides"]),
        ({"overrides": {"limits": {"colour": 1}}}, ["limits", "colour"]),
    ],
)
def test_a_run_that_could_only_fail_is_not_queued(api, stages, order, path):
    reply = api.post(f"{stages}runs/", order)
    assert [error["path"] for error in reply.json()["errors"]] == [path]
    assert not Run.objects.exists()


def test_a_method_that_does_not_apply_is_refused_with_the_reason(api, project):
    system = api.post(f"projects/{project.pk}/systems/", case("hybrid-50")).json()["id"]
    reply = api.post(f"systems/{system}/runs/", {"method": "identical"})
    assert (reply.status_code, reply.json()["errors"][0]["path"]) == (400, ["method"])


def test_cancel_ends_a_waiting_run_and_leaves_an_ended_one(api, stages, settings):
    solved = api.post(f"{stages}runs/")["Location"]
    settings.CELERY_TASK_ALWAYS_EAGER = False
    waiting = api.post(f"{stages}runs/")["Location"]
    assert api.get(waiting).json()["result"] is None
    assert api.post(f"{waiting}cancel/").json()["state"] == "cancelled"
    assert api.post(f"{solved}cancel/").json()["state"] == "succeeded"


def test_an_edit_dates_a_run_and_it_can_run_again_on_either_revision(api, stages):
    run = api.post(f"{stages}runs/")["Location"]
    api.put(stages, {**case("three-stage"), "limits": {"cost": 20}})
    assert api.get(run).json()["out_of_date"] is True
    assert api.post(f"{run}again/").json()["totals"]["cost"] == 20
    assert api.post(f"{run}again/", {"latest": False}).json()["totals"]["cost"] == 30
    assert api.post(f"{stages}runs/", {"revision": 1}).json()["totals"]["cost"] == 30


def test_name_star_and_delete(api, stages):
    run = api.post(f"{stages}runs/")["Location"]
    read = {"If-Match": api.get(run)["ETag"]}
    api.patch(run, {"name": "Baseline", "starred": True}, headers=read)
    assert api.patch(run, {"name": "Other"}, headers=read).status_code == 412
    api.post(f"{stages}runs/")
    assert api.get("runs/?starred=true&search=base").json()["count"] == 1
    assert api.delete(run).status_code == 204
    assert api.get(run).status_code == 404


class TestLists:
    def test_pages_filters_and_ordering(self, api, stages):
        api.post(f"{stages}sweeps/", {"limits": [25, 10, 15, 20]})
        for ordering, costs in (("", [25, 20, 15, None]), ("-", [15, 20, 25, None])):
            first = api.get(f"runs/?ordering={ordering}failure_probability&page_size=3").json()
            runs = first["results"] + api.get(first["next"]).json()["results"]
            assert [run["totals"].get("cost") for run in runs] == costs
        assert api.get(f"{stages}runs/?status=infeasible").json()["count"] == 1
        assert api.get("runs/?state=queued&state=running").json()["count"] == 0

    @pytest.mark.parametrize("path", ["runs/", "systems/", "projects/", "{}runs/", "{}sweeps/"])
    def test_queries_do_not_grow_with_the_rows(self, api, stages, path, no_worker):
        counts = []
        for _ in range(2):
            api.post(f"{stages}sweeps/", {"limits": [20, 25]})
            api.post(f"{stages}copy/", {"project": api.post("projects/", {"name": "P"}).data["id"]})
            with CaptureQueriesContext(connection) as queries:
                assert api.get(path.format(stages)).status_code == 200
            counts.append(len(queries))
        assert counts[0] == counts[1]


class TestIdempotencyKey:
    KEY = {"Idempotency-Key": "build-7"}

    @pytest.mark.parametrize(("route", "order"), [("runs/", {}), ("sweeps/", {"limits": [20]})])
    def test_the_same_request_starts_nothing_new(self, api, stages, route, order):
        first, again = (api.post(stages + route, order, headers=self.KEY) for _ in range(2))
        assert (again.status_code, again["Location"]) == (202, first["Location"])
        assert "Idempotent-Replayed" in again
        assert "Idempotent-Replayed" not in first
        assert Run.objects.count() == 1

    def test_another_request_is_refused_but_another_person_is_not(self, api, stages, editor):
        api.post(f"{stages}runs/", headers=self.KEY)
        assert api.post(f"{stages}runs/", {"method": "milp"}, headers=self.KEY).status_code == 422
        client_for(editor).post(f"{stages}runs/", headers=self.KEY)
        assert Run.objects.count() == 2

    def test_a_refused_request_does_not_use_the_key_up(self, api, stages):
        assert api.post(f"{stages}runs/", {"time_limit": 0}, headers=self.KEY).status_code == 400
        assert api.post(f"{stages}runs/", headers=self.KEY).status_code == 202

    @pytest.mark.parametrize("key", ["k" * 256, "a\x00b"])
    def test_a_key_that_cannot_be_stored(self, api, stages, key):
        assert api.post(f"{stages}runs/", headers={"Idempotency-Key": key}).status_code == 400


@pytest.mark.usefixtures("transactional_db", "no_worker")
class TestSimultaneousRequests:
    def test_one_key_starts_one_run(self, owner, stages):
        clients, key = [client_for(owner) for _ in range(6)], {"Idempotency-Key": "once"}
        replies = at_once([lambda c=c: c.post(f"{stages}runs/", headers=key) for c in clients])
        assert {reply.json()["id"] for reply in replies} == {Run.objects.get().pk}

    def test_the_limit_on_waiting_runs_holds(self, owner, stages, settings):
        settings.NINEFOLD_MAX_WAITING_RUNS = 2
        clients = [client_for(owner) for _ in range(6)]
        replies = at_once([lambda c=c: c.post(f"{stages}runs/") for c in clients])
        assert sorted(reply.status_code for reply in replies) == [202, 202, 429, 429, 429, 429]

    def test_one_of_several_saves_from_one_etag_wins(self, api, owner, stages):
        read = {"If-Match": api.get(stages)["ETag"]}
        edits = [(client_for(owner), {**case("three-stage"), "name": f"N{n}"}) for n in range(6)]
        replies = at_once([lambda c=c, p=p: c.put(stages, p, headers=read) for c, p in edits])
        assert sorted(reply.status_code for reply in replies) == [200, 412, 412, 412, 412, 412]


class TestSweeps:
    def test_over_limits(self, api, stages):
        sweep = api.get(api.post(f"{stages}sweeps/", {"limits": [20, 14.5, 15]})["Location"]).json()
        assert (sweep["finished"], sweep["counts"]["succeeded"]) == (True, 3)
        assert [(point["value"], point["reliability"]) for point in sweep["points"]] == [
            (20, pytest.approx(0.96 * 0.95 * 0.99)),
            (14.5, None),
            (15, pytest.approx(0.8 * 0.95 * 0.99)),
        ]

    @pytest.mark.parametrize(
        "order", [{"targets": [0.75, 0.9, 0.99]}, {"failure_probabilities": [0.25, 0.1, 0.01]}]
    )
    def test_over_targets(self, api, stages, order):
        points = api.post(f"{stages}sweeps/", order).json()["points"]
        assert [point["totals"].get("cost") for point in points] == [15, 20, None]

    @pytest.mark.parametrize(
        ("order", "path"),
        [
            ({}, []),
            ({"limits": [20], "targets": [0.9]}, []),
            ({"limits": []}, ["limits"]),
            ({"limits": [20] * 1001}, ["limits"]),
            ({"limits": [20, "many"]}, ["limits", 1]),
            ({"limits": [20, -1, 30]}, ["limits", 1]),
            ({"targets": [0.9, 0.8, 99]}, ["targets", 2]),
            ({"limits": [20], "resource": "colour"}, ["resource"]),
        ],
    )
    def test_one_bad_value_queues_nothing(self, api, stages, order, path):
        reply = api.post(f"{stages}sweeps/", order)
        assert [error["path"] for error in reply.json()["errors"]] == [path]
        assert not Run.objects.exists()

    def test_past_the_quota_nothing_is_queued(self, api, stages, settings, no_worker):
        settings.NINEFOLD_MAX_WAITING_RUNS = 3
        sweep = api.post(f"{stages}sweeps/", {"limits": [20, 25]})["Location"]
        refused = api.post(f"{stages}sweeps/", {"limits": [20, 25]})
        assert (refused.status_code, refused.json()["code"]) == (429, "over_quota")
        assert int(refused["Retry-After"]) > 0
        assert api.get("me/").json()["waiting_runs"] == 2
        assert api.post(f"{sweep}cancel/").json()["counts"]["cancelled"] == 2
        assert api.post(f"{stages}sweeps/", {"limits": [20, 25]}).status_code == 202


@pytest.mark.parametrize(("day", "count"), [("2001-01-01", 1), ("2901-01-01", 0)])
def test_a_time_may_have_any_offset(api, system, day, count):
    api.post(f"systems/{system.pk}/runs/", {})
    assert api.get(f"runs/?created_after={day}T00:00:00%2B17:46").json()["count"] == count
