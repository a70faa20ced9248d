"""What a portal meets in a company: long runs, failovers, sleep, a full Redis, and races."""

import re
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import psycopg
import pytest

from tests.processes.test_faults import LONG, assert_proves_the_optimum, frozen, submit
from tests.processes.test_faults import start_solving as start_long
from tests.support.deployments import Api
from tests.support.problems import case, endless
from tests.support.servers import wait_until

PAST_THE_SILENCE = 5.5


@pytest.fixture(scope="module")
def colleague(production):
    return production.api_for("bob")


@contextmanager
def undisturbed_long_run(portal):
    run = start_long(portal, LONG)
    try:
        yield run
        beat = f"SELECT heartbeat_at FROM projects_run WHERE id = {run}"
        (first,) = portal.query(beat)[0]
        wait_until(lambda: (portal.query(beat)[0][0] - first).seconds >= 2, "two more sweeps")
        state = f"SELECT state, attempt, interruptions FROM projects_run WHERE id = {run}"
        assert portal.query(state) == [("running", 1, 0)]
    finally:
        portal.api.post(f"runs/{run}/cancel/")


def set_read_only(portal, value):
    with psycopg.connect(portal.postgres.url(), autocommit=True) as server:
        server.execute(f"ALTER SYSTEM SET default_transaction_read_only = {value}")
        server.execute("SELECT pg_reload_conf()")


def test_a_short_run_passes_anothers_long_one_and_a_long_one_is_told_why_it_waits(
    production, colleague
):
    with undisturbed_long_run(production):
        long = colleague.start(colleague.add_system(endless()), **LONG)
        short = colleague.start(colleague.add_system(case("three-stage")))
        assert colleague.await_run(short)["status"] == "optimal"
        waiting = colleague.await_run(long, lambda run: run["state"] == "queued" and run["attempt"])
        assert re.match(r"The only worker is busy.*needs more than 4 s", waiting["waiting_reason"])
    colleague.await_solving(long)
    assert production.query(f"SELECT worker FROM projects_run WHERE id = {long}") == (
        production.query("SELECT name FROM projects_worker")
    )
    colleague.post(f"runs/{long}/cancel/")


def test_a_read_only_database_is_an_outage_that_passes(production):
    with undisturbed_long_run(production):
        set_read_only(production, "on")
        try:
            wait_until(lambda: not production.get("/readyz").json()["database"], "/readyz to know")
            reply = production.api.post("projects/", json={"name": "Later"})
            assert (reply.status_code, reply.json()["code"]) == (503, "unavailable")
            time.sleep(PAST_THE_SILENCE)
        finally:
            set_read_only(production, "off")
        production.await_ready()
    assert "Traceback" not in production.log


def test_a_pause_of_every_process_is_held_against_no_run(production):
    with undisturbed_long_run(production):
        worker = production.family("worker")
        others = [process for process in production.family() if process not in worker]
        # The sweeper wakes first, and finds the worker silent.
        with frozen(*worker):
            with frozen(*others):
                time.sleep(PAST_THE_SILENCE)
            time.sleep(0.5)


def test_a_full_redis_is_not_ready_and_its_runs_start_later(production):
    production.redis.client.config_set("maxmemory", 1)
    try:
        run = submit(production)
        ready = production.get("/readyz")
        assert (ready.status_code, ready.json()["broker"]) == (503, False)
    finally:
        production.redis.client.config_set("maxmemory", 0)
    assert_proves_the_optimum(production, run)
    production.await_ready()


@pytest.mark.parametrize("doomed", ["projects/{project}/", "systems/{system}/", "runs/{run}/"])
def test_a_delete_that_crosses_a_colleagues_writes_succeeds(production, colleague, doomed):
    def keep_asking(method, path, body):
        api, statuses = Api(production.url, colleague.token), []
        while not deleted or not statuses:
            statuses.append(api.request(method, path.format(**ids), json=body).status_code)
            asked.add(path)
        return statuses

    requests = [
        ("POST", "systems/{system}/runs/", {}),
        ("POST", "systems/{system}/comments/", {"body": "Wait"}),
        ("POST", "runs/{run}/analyses/", {"kind": "frontier"}),
        ("POST", "projects/{project}/systems/", case("three-stage")),
        ("GET", "runs/{run}/", None),
    ]
    owner = production.api
    for _ in range(2):
        system = owner.add_system(case("three-stage"))
        ids = {"system": system, "run": owner.start(system)}
        ids["project"] = owner.get(f"systems/{system}/").json()["project"]
        owner.create(f"projects/{ids['project']}/members/", {"username": "bob", "role": "editor"})
        deleted, asked = [], set()
        with ThreadPoolExecutor(len(requests)) as pool:
            asking = [pool.submit(keep_asking, *request) for request in requests]
            try:
                wait_until(lambda asked=asked: len(asked) == len(requests), "requests to flow")
                status = owner.delete(doomed.format(**ids)).status_code
            finally:
                deleted.append(True)
        assert status == 204
        assert {s for future in asking for s in future.result()} <= {200, 201, 202, 404, 409}
        owner.delete(f"projects/{ids['project']}/")
