"""The rules of a run's life, one transition at a time."""

from datetime import timedelta

import pytest
from django.template.loader import render_to_string
from django.utils import timezone

import solvers
from projects.models import Run, RunResult, Usage, Worker
from projects.runner.jobs import JobResult
from projects.runner.solver import InlineSolver
from projects.services.queue import attempts, health, quotas, recovery
from projects.services.queue.worker import Executor
from projects.services.runs.actions import cancel_run, start_run
from projects.services.runs.sweeps import start_sweep
from projects.services.systems.saving import delete_system

pytestmark = pytest.mark.usefixtures("no_worker")

RESULT = solvers.Result(status="infeasible", method="milp").to_dict()
LONG_AGO = timezone.now() - timedelta(hours=1)


@pytest.fixture
def run(system, owner):
    start_run(system, owner)
    return attempts.claim_next("first")


def stored(run):
    return Run.objects.get(pk=run.pk)


def work(solver=None):
    Executor("test", solver or InlineSolver()).work_until_idle()


class TestTransitions:
    def test_a_run_is_claimed_once_and_ends_once(self, run):
        assert attempts.claim_next("second") is None
        assert attempts.succeed(run, RESULT, 1)
        assert not attempts.succeed(run, RESULT, 1)
        assert not attempts.fail(run, Run.Failure.INTERNAL, "Late")
        assert not attempts.interrupt(run)
        assert (stored(run).state, stored(run).result) == ("succeeded", RESULT)

    def test_a_cancelled_run_takes_no_result(self, run, owner):
        cancel_run(stored(run), owner)
        assert not attempts.beat(run, {})
        assert not attempts.succeed(run, RESULT, 1)
        assert not RunResult.objects.exists()

    def test_a_deleted_run_takes_no_result(self, run, system, owner):
        delete_system(system, owner)
        assert not attempts.succeed(run, RESULT, 1)

    def test_an_earlier_attempt_cannot_touch_a_later_one(self, run):
        attempts.interrupt(run)
        later = attempts.claim_next("second")
        assert not attempts.beat(run, {"phase": "Late"})
        assert not attempts.succeed(run, RESULT, 1)
        assert not attempts.hand_back(run)
        assert attempts.succeed(later, RESULT, 1)

    def test_orderly_stops_are_not_held_against_a_run(self, run):
        for _ in range(5):
            attempts.hand_back(run)
            run = attempts.claim_next("next")
        assert (run.attempt, run.interruptions) == (6, 0)


class TestSweeper:
    def test_only_a_silent_attempt_is_requeued_and_only_twice(self, run):
        recovery.recover_orphans()
        assert stored(run).state == "running"
        states = []
        for _ in range(3):
            Run.objects.update(heartbeat_at=LONG_AGO)
            recovery.recover_orphans()
            states.append(stored(run).state)
            attempts.claim_next("next")
        assert states == ["queued", "queued", "failed"]

    def test_only_idle_workers_are_woken(self, run, system, owner, monkeypatch):
        calls = []
        monkeypatch.setattr(recovery, "wake_workers", calls.append)
        start_sweep(system, owner, "limits", [1, 2, 3])
        health.note_worker("first")
        recovery.wake_idle_workers()
        health.note_worker("second")
        recovery.wake_idle_workers()
        assert calls == [1]


class TestFairness:
    def test_a_single_run_does_not_wait_for_anothers_sweep(self, system, owner, editor):
        start_sweep(system, owner, "limits", list(range(1, 51)))
        attempts.succeed(attempts.claim_next("only"), RESULT, 1)
        single = start_run(system, editor)
        assert attempts.claim_next("only") == single

    def test_two_sweeps_take_turns(self, system, owner, editor):
        for person in (owner, editor):
            start_sweep(system, person, "limits", [1, 2, 3])
        served = []
        while run := attempts.claim_next("only"):
            attempts.succeed(run, RESULT, 1)
            served.append(run.created_by)
        assert served in ([owner, editor] * 3, [editor, owner] * 3)

    def test_a_free_worker_goes_to_whoever_holds_fewest(self, run, system, owner, editor):
        for person in (owner, editor, editor):
            start_run(system, person)
        attempts.succeed(attempts.claim_next("second"), RESULT, 1)
        assert attempts.claim_next("second").created_by == editor

    def test_nor_does_it_wait_for_ones_own_sweep(self, system, owner):
        start_sweep(system, owner, "limits", [1, 2])
        single = start_run(system, owner)
        assert attempts.claim_next("only") == single


class TestDailySolveTime:
    def test_it_stops_new_and_waiting_runs_until_the_next_day(self, system, owner, settings):
        waiting = start_run(system, owner)
        quotas.charge(owner.pk, settings.NINEFOLD_DAILY_SOLVE_SECONDS)
        with pytest.raises(quotas.OverQuota, match="renewed at midnight"):
            start_run(system, owner)
        work()
        assert stored(waiting).error_code == "over_quota"

        Usage.objects.update(day=timezone.localdate() - timedelta(days=1))
        tomorrow = start_run(system, owner)
        work()
        assert stored(tomorrow).state == "succeeded"
        assert 0 < quotas.seconds_today(owner.pk) < settings.NINEFOLD_DAILY_SOLVE_SECONDS

    def test_a_cancelled_run_is_charged_too(self, system, owner):
        class Cancelled:
            def run(self, job, wanted):
                Run.objects.cancel()
                return JobResult("abandoned")

        start_run(system, owner)
        work(Cancelled())
        assert quotas.seconds_today(owner.pk) > 0


def test_a_fault_in_the_solver_fails_the_run_and_goes_to_the_log(
    system, owner, monkeypatch, caplog
):
    monkeypatch.setattr(solvers, "solve", lambda *arguments, **options: 1 / 0)
    run = start_run(system, owner)
    work()
    assert (stored(run).error_code, stored(run).attempt) == ("internal", 1)
    assert "ZeroDivisionError" in caplog.text
    assert "ZeroDivisionError" not in stored(run).error


def test_a_users_own_design_is_evaluated_not_solved(system, owner):
    problem = solvers.load_problem(system.current.document)
    run = start_run(system, owner, kind="evaluate", params={"design": solvers.bare_design(problem)})
    work()
    assert stored(run).method_used == "evaluate"
    assert {row["units"] for row in stored(run).result["design"]} == {1}


def test_the_page_says_so_when_no_worker_is_alive(db):
    health.note_worker("only")
    assert render_to_string("parts/worker_notice.html").strip() == ""
    Worker.objects.update(seen_at=LONG_AGO)
    assert "No worker is alive" in render_to_string("parts/worker_notice.html")
