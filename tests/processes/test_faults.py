"""Whatever breaks, every accepted run reaches one final state with at most one result."""

import signal
import time
from contextlib import contextmanager

import psutil
import pytest
from celery import Celery

from config.celery import WORK_TASK
from tests.support.deployments import is_gone, kill_all
from tests.support.problems import HYBRID_50_RELIABILITY, case, endless, hungry
from tests.support.servers import wait_until

SHORT = {"method": "milp", "time_limit": 2.5}
LONG = {"method": "milp", "time_limit": 600}


def start_solving(portal, order):
    run = portal.api.start(portal.api.add_system(endless()), **order)
    portal.api.await_solving(run)
    return run


def submit(portal):
    return portal.api.start(portal.api.add_system(case("hybrid-50")))


def assert_ends(portal, run, state):
    ended = portal.api.await_run(run)
    assert ended["state"] == state, ended
    assert portal.results_of(run) == (state == "succeeded")
    return ended


def assert_proves_the_optimum(portal, run):
    ended = assert_ends(portal, run, "succeeded")
    assert ended["result"]["status"] == "optimal"
    assert ended["result"]["reliability"] == pytest.approx(HYBRID_50_RELIABILITY, abs=5e-11)
    return ended


@contextmanager
def frozen(*processes):
    for process in processes:
        process.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        for process in processes:
            if not is_gone(process):
                process.send_signal(signal.SIGCONT)


class TestOnBothSetUps:
    def test_a_real_worker_proves_the_optimum(self, portal):
        result = assert_proves_the_optimum(portal, submit(portal))["result"]
        assert result["totals"] == {"cost": 4959.939, "volume": 682}

    def test_an_analysis_is_a_run_too(self, portal):
        solved = portal.api.start(portal.api.add_system(case("three-stage")))
        portal.api.await_run(solved)
        run = portal.api.create(f"runs/{solved}/analyses/", {"kind": "frontier"})
        points = assert_ends(portal, run, "succeeded")["result"]["points"]
        assert [point["totals"]["cost"] for point in points[:4]] == [15, 20, 25, 30]

    def test_the_solver_process_stays_warm(self, portal):
        assert_proves_the_optimum(portal, submit(portal))
        solver = portal.solver()
        assert_proves_the_optimum(portal, submit(portal))
        assert portal.solver() == solver

    def test_a_cancel_frees_the_cpu_from_highs(self, portal):
        run = start_solving(portal, LONG)
        solver = portal.solver()
        spent = solver.cpu_times().user
        wait_until(lambda: solver.cpu_times().user > spent + 1, "HiGHS to be at work")
        assert portal.api.post(f"runs/{run}/cancel/").json()["state"] == "cancelled"
        wait_until(lambda: is_gone(solver), "the solver process to end", seconds=2)
        assert_proves_the_optimum(portal, submit(portal))
        assert_ends(portal, run, "cancelled")

    def test_a_killed_solver_process_is_replaced(self, portal):
        run = start_solving(portal, SHORT)
        portal.solver().kill()
        assert assert_ends(portal, run, "succeeded")["attempt"] == 2

    def test_a_killed_worker_takes_its_solver_along_and_another_goes_on(self, portal):
        run = start_solving(portal, SHORT)
        solver = portal.solver()
        solver.parent().kill()
        wait_until(lambda: is_gone(solver), "the solver process to end", seconds=2)
        if "worker" in portal.processes:  # `serve` does this by itself.
            portal.start_workers()
        assert assert_ends(portal, run, "succeeded")["attempt"] == 2

    def test_a_message_that_arrives_twice_changes_nothing(self, portal):
        first = assert_proves_the_optimum(portal, submit(portal))
        run = submit(portal)
        with Celery(set_as_current=False) as sender:
            sender.conf.update(broker_settings(portal), task_default_queue="ninefold")
            for _ in range(5):
                sender.send_task(WORK_TASK, ignore_result=True)
        assert assert_proves_the_optimum(portal, run)["attempt"] == 1
        wait_until(lambda: not messages_waiting(portal), "every copy to be taken")
        assert portal.api.await_run(first["id"]) == first


class TestUnderServe:
    def test_the_time_limit_gives_the_best_design_so_far(self, embedded):
        run = embedded.api.start(embedded.api.add_system(endless()), method="milp", time_limit=1)
        assert assert_ends(embedded, run, "succeeded")["status"] in ("feasible", "unknown")

    def test_a_solver_that_overruns_its_time_is_stopped_for_good(self, embedded):
        run = start_solving(embedded, SHORT)
        with frozen(embedded.solver()):
            ended = assert_ends(embedded, run, "failed")
        assert (ended["error_code"], ended["attempt"]) == ("out_of_time", 1)
        assert "time limit of 2.5 s" in ended["error"]

    def test_a_problem_past_the_memory_cap_fails_once(self, embedded):
        run = embedded.api.start(embedded.api.add_system(hungry()), **LONG)
        ended = assert_ends(embedded, run, "failed")
        assert (ended["error_code"], ended["attempt"]) == ("out_of_memory", 1)
        assert "350 MB" in ended["error"]
        assert_proves_the_optimum(embedded, submit(embedded))

    def test_a_run_that_keeps_killing_its_process_is_given_up(self, embedded):
        run = start_solving(embedded, LONG)
        for attempt in (1, 2, 3):
            embedded.api.await_run(run, lambda now, n=attempt: now["attempt"] == n)
            embedded.solver().kill()
        ended = assert_ends(embedded, run, "failed")
        assert (ended["error_code"], ended["attempt"]) == ("interrupted", 3)

    def test_all_of_serve_is_killed_and_started_again(self, embedded):
        solving, waiting = start_solving(embedded, SHORT), submit(embedded)
        kill_all(family := embedded.family())
        wait_until(lambda: all(map(is_gone, family)), "serve to be gone")
        for message in (embedded.folder / "data/broker").iterdir():
            message.write_text('{"torn by the crash')
        embedded.start()
        assert assert_ends(embedded, solving, "succeeded")["attempt"] == 2
        assert assert_proves_the_optimum(embedded, waiting)["attempt"] == 1


class TestInProduction:
    def test_redis_is_down_at_submission(self, production):
        system = production.api.add_system(case("hybrid-50"))
        production.redis.kill()
        try:
            run = submit_promptly(production, system)
            ready = production.get("/readyz")
            assert (ready.status_code, ready.json()["broker"]) == (503, False)
            assert production.get("/healthz").status_code == 200
        finally:
            production.redis.start()
        assert_proves_the_optimum(production, run)

    def test_redis_hangs_at_submission(self, production):
        system = production.api.add_system(case("hybrid-50"))
        with frozen(psutil.Process(production.redis.process.pid)):
            run = submit_promptly(production, system)
        assert_proves_the_optimum(production, run)

    def test_redis_restarts_empty(self, production):
        solving = start_solving(production, SHORT)
        production.redis.kill()
        production.redis.start()
        assert assert_ends(production, solving, "succeeded")["attempt"] == 1
        assert_proves_the_optimum(production, submit(production))

    def test_the_sweeper_makes_up_for_a_lost_message(self, production):
        system = production.api.add_system(case("hybrid-50"))
        with frozen(*production.family("worker"), *production.family("sweeper")):
            production.redis.client.client_kill_filter(_type="normal", skipme=True)
            run = production.api.start(system)
            assert messages_waiting(production)
            production.redis.client.flushall()
        assert_proves_the_optimum(production, run)

    def test_the_database_drops_every_connection(self, production):
        run = start_solving(production, SHORT)
        dropped = production.query(
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity "
            "WHERE datname = current_database() AND pid <> pg_backend_pid()"
        )
        assert len(dropped) >= 3
        assert assert_ends(production, run, "succeeded")["attempt"] == 1
        assert_proves_the_optimum(production, submit(production))

    def test_the_database_is_away_when_the_result_is_ready(self, production):
        run = start_solving(production, SHORT)
        production.postgres.stop()
        try:
            reply = production.api.get(f"runs/{run}/")
            assert (reply.status_code, reply.json()["code"]) == (503, "unavailable")
            assert production.get("/readyz").json()["database"] is False
            time.sleep(SHORT["time_limit"] + 2)
        finally:
            production.postgres.start()
        assert assert_ends(production, run, "succeeded")["attempt"] == 1

    def test_a_worker_that_was_taken_for_dead_cannot_add_a_second_result(self, production):
        run = start_solving(production, SHORT)
        with frozen(production.solver().parent()):
            production.spawn("spare", "worker")
            ended = assert_ends(production, run, "succeeded")
        wait_until(lambda: f"run_id={run} Attempt 1 ended" in production.log, "the late worker")
        assert ended["attempt"] == 2
        assert assert_ends(production, run, "succeeded") == ended
        production.processes["spare"].terminate()
        assert production.processes.pop("spare").wait(30) == 0

    def test_a_worker_that_is_stopped_hands_its_run_back(self, production):
        run = start_solving(production, LONG)
        production.processes["worker"].terminate()
        assert production.processes["worker"].wait(30) == 0
        assert production.api.get(f"runs/{run}/").json()["state"] == "queued"
        assert production.get("/readyz").json()["workers"] is False
        assert production.query(f"SELECT interruptions FROM projects_run WHERE id = {run}") == [
            (0,)
        ]
        production.api.post(f"runs/{run}/cancel/")
        production.start_workers()


def submit_promptly(portal, system):
    began = time.monotonic()
    run = portal.api.start(system)
    assert time.monotonic() - began < 2
    return run


def broker_settings(portal):
    if url := portal.environment.get("REDIS_URL"):
        return {"broker_url": url}
    return {
        "broker_url": "filesystem://localhost",
        "broker_transport": "config.broker:Transport",
        "broker_transport_options": {"folder": str(portal.folder / "data/broker")},
    }


def messages_waiting(portal):
    if "REDIS_URL" in portal.environment:
        return portal.redis.client.llen("ninefold")
    return len(list((portal.folder / "data/broker").iterdir()))
