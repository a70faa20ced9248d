"""What is stored is small, comes back exactly, and goes only when it has expired."""

import json
import random
from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.core.cache import cache
from django.db import connection
from django.utils import timezone
from hypothesis import given
from hypothesis import strategies as st

from projects.models import AuditEvent, RevisionBody, Run, packing
from projects.services.decisions.analyses import start_analysis
from projects.services.runs import actions, clean_up
from projects.services.systems.saving import create_system, delete_system, save_system
from projects.services.teams import approvals, comments
from tests.support.cast import signed_in
from tests.support.problems import case

LONG_AGO = timezone.now() - timedelta(days=31)
TEXTS = st.lists(st.sampled_from(["a", "水", "},{", "}", ",{", '"', "\\"])).map("".join)


def stored_bytes(table, column):
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT sum(length({column})) FROM projects_{table}")
        return cursor.fetchone()[0]


@given(TEXTS, TEXTS)
def test_changes_give_back_any_text_exactly(base, text):
    assert packing.apply_changes(base, packing.changes_from(base, text)) == text


def test_edits_are_stored_small_and_each_comes_back_whole(project, owner):
    draw = random.Random(1)

    def subsystem(number):
        part = {"name": "P", "reliability": draw.random(), "uses": {"cost": draw.random()}}
        return {"name": f"S{number}", "max_units": 3, "parts": [part]}

    document = {"subsystems": [subsystem(number) for number in range(200)]}
    system, saved = create_system(project, owner, document), [json.dumps(document)]
    for number in range(0, 200, 10):
        document["subsystems"][number : number + 4] = map(subsystem, range(number, number + 4))
        save_system(system, owner, document)
        saved.append(json.dumps(document))
    assert [json.dumps(r.document) for r in system.revisions.order_by("number")] == saved
    assert stored_bytes("revisionbody", "packed") < len("".join(saved)) / 10
    assert RevisionBody.objects.filter(revision__system=system, base=None).count() > 1
    delete_system(system, owner)
    connection.check_constraints()


def test_a_curve_is_stored_small(project, owner):
    run = actions.start_run(create_system(project, owner, case("fyffe")), owner)
    curve = start_analysis(run, owner, "frontier").result
    assert stored_bytes("runresult", "document") < len(json.dumps(curve)) / 8


def test_expired_sessions_and_counts_are_cleared(cast):
    signed_in(cast.owner)
    Session.objects.update(expire_date=LONG_AGO)
    client = signed_in(cast.editor)
    cache.set("old", 1, -5)
    cache.set("new", 2)
    clean_up.clear_expired()
    assert [session.pk for session in Session.objects.all()] == [client.session.session_key]
    assert (cache.clear_expired(), cache.get("new")) == (0, 2)


@pytest.mark.parametrize("days", [0, 30])
def test_retention_takes_only_runs_that_nobody_marked(system, owner, settings, days):
    settings.NINEFOLD_RUN_RETENTION_DAYS = days
    plain, named, starred, proposed, approved, commented, analysed, recent = (
        actions.start_run(system, owner) for _ in range(8)
    )
    actions.update_run(named, name="Baseline")
    actions.update_run(starred, starred=True)
    approvals.approve(approvals.propose(approved, owner), owner)
    approvals.propose(proposed, owner)
    comments.add_comment(system, owner, "Look", commented)
    of_plain, _, of_analysed = (
        start_analysis(run, owner, "frontier") for run in (plain, starred, analysed)
    )
    actions.update_run(of_analysed, starred=True)
    Run.objects.exclude(pk=recent.pk).update(finished_at=LONG_AGO)
    settings.CELERY_TASK_ALWAYS_EAGER = False
    actions.start_run(system, owner)

    before = set(Run.objects.all())
    clean_up.clear_expired()
    assert before - set(Run.objects.all()) == ({plain, of_plain} if days else set())
    assert AuditEvent.objects.filter(action="run_deleted").exists() == bool(days)
