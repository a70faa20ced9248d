"""What the queue says of itself: its metrics, and why a run waits."""

from datetime import timedelta

import pytest
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from projects.models import Run
from projects.services.queue import attempts, health, quick_lane
from projects.services.queue.waiting import why_waiting
from projects.services.runs.actions import cancel_run, start_run
from projects.services.runs.sweeps import start_sweep
from projects.services.systems.saving import delete_system
from tests.services.test_attempts import RESULT
from tests.support.cast import signed_in

pytestmark = pytest.mark.usefixtures("no_worker")

TOKEN = "sixteen-letters!"


def scrape(client):
    text = client.get("/metrics", headers={"Authorization": f"Bearer {TOKEN}", "Host": "pod"}).text
    return {
        " ".join([sample.name.removeprefix("ninefold_"), *sample.labels.values()]): sample.value
        for family in text_string_to_metric_families(text)
        for sample in family.samples
    }


def test_metrics_are_off_until_there_is_a_token_and_then_need_it(db, client, settings):
    assert client.get("/metrics", headers={"Authorization": "Bearer "}).status_code == 404
    settings.NINEFOLD_METRICS_TOKEN = TOKEN
    for header in ("", "Bearer é", f"Basic {TOKEN}"):
        assert client.get("/metrics", headers={"Authorization": header}).status_code == 401


def test_metrics_count_the_queue_and_never_go_back(system, owner, client, settings):
    settings.NINEFOLD_METRICS_TOKEN = TOKEN
    *_, last = (start_run(system, owner) for _ in range(6))
    attempts.succeed(attempts.claim_next("a"), RESULT, 0.5)
    attempts.fail(attempts.claim_next("a"), "out_of_memory", "", 20)
    attempts.claim_next("a")
    cancel_run(last, owner)
    health.note_worker("a")
    Run.objects.update(created_at=timezone.now() - timedelta(minutes=5))
    ended = {
        "runs_total succeeded": 1,
        "runs_total out_of_memory": 1,
        "solve_seconds_bucket 0.1": 0,
        "solve_seconds_bucket 1.0": 1,
        "solve_seconds_bucket +Inf": 2,
        "solve_seconds_sum": 20.5,
    }
    now = {"queue_depth": 2, "runs_running": 1, "workers_live": 1, "runs_total cancelled": 1}
    assert (found := scrape(client)).items() >= (ended | now).items()
    assert found["queue_age_seconds"] >= 300
    delete_system(system, owner)
    assert scrape(client).items() >= (ended | {"queue_depth": 0, "runs_total cancelled": 4}).items()


def test_a_waiting_run_says_why(system, owner, editor):
    start_run(system, owner, time_limit=590)
    health.note_worker("only")
    _, second, other = (start_run(system, person) for person in (owner, owner, editor))
    assert why_waiting(other).startswith("A worker is free, and")
    other.created_at -= timedelta(minutes=1)
    assert "message broker" in why_waiting(other)
    attempts.claim_next("only", ~Q(created_by=editor))
    assert "another run of olive’s. It is behind 1 waiting run" in why_waiting(second)
    page = signed_in(editor).get(reverse("run", args=[other.pk])).text
    assert "someone else’s run. It will be tried for 4 s" in page
    assert "free within 10 minutes" in page


def test_one_long_run_of_a_sweep_keeps_the_rest_out_of_the_quick_lane(system, owner):
    start_sweep(system, owner, "limits", [20, 30])
    attempts.outgrow_quick_lane(attempts.claim_next("a+quick", quick_lane.worth_trying()))
    single = start_run(system, owner)
    assert list(Run.objects.filter(quick_lane.worth_trying())) == [single]
