"""Revisions, the rows that mirror them, and the differences between them."""

import threading

import pytest
from django.db import connection
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from projects.models import System
from projects.services.common.errors import Conflict, StaleEdit
from projects.services.documents.diff import diff_documents
from projects.services.systems import saving
from projects.services.teams import members
from solvers import ProblemError
from tests.support.cast import cooling_loop

NAMES = st.sampled_from("ABCDEFGHIJKLMN")
PARTS = st.fixed_dictionaries({"name": NAMES, "reliability": st.sampled_from([0.5, 0.9])})


def named_lists(items, most):
    return st.lists(items, max_size=most, unique_by=lambda item: item["name"])


SUBSYSTEMS = named_lists(st.fixed_dictionaries({"name": NAMES, "parts": named_lists(PARTS, 2)}), 14)


@settings(max_examples=60, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(SUBSYSTEMS)
def test_the_rows_equal_the_document_after_any_save(cast, subsystems):
    saving.save_system(cast.system, cast.owner, {"subsystems": subsystems}, unfinished=True)
    rows = list(cast.system.subsystems.prefetch_related("parts"))
    assert [row.document for row in rows] == subsystems
    assert [row.position for row in rows] == list(range(len(subsystems)))


@settings(max_examples=200, derandomize=True, deadline=None)
@given(SUBSYSTEMS, SUBSYSTEMS)
def test_documents_differ_exactly_when_a_change_is_reported(old, new):
    assert bool(diff_documents({"subsystems": old}, {"subsystems": new})) == (old != new)


def test_spelling_out_a_default_is_no_change():
    spelled = cooling_loop() | {"format": 1, "goal": {"maximize": "reliability"}}
    spelled["subsystems"][0] |= {"required": 1, "schemes": [{"type": "active"}]}
    assert diff_documents(cooling_loop(), spelled) == []


def test_what_is_missing_may_be_saved_but_not_what_is_wrong(cast):
    unfinished = {"subsystems": [{"name": "Pump", "parts": [{"name": "P"}]}]}
    with pytest.raises(ProblemError):
        saving.save_system(cast.system, cast.owner, unfinished)
    assert saving.save_system(cast.system, cast.owner, unfinished, unfinished=True).fault_count == 1
    with pytest.raises(ProblemError):
        saving.save_system(cast.system, cast.owner, unfinished | {"limit": 1}, unfinished=True)


def at_once(*jobs):
    """Each job in a thread and a connection of its own. Returns the types of what they raised."""
    start, raised = threading.Barrier(len(jobs)), []

    def work(job):
        start.wait()
        try:
            job()
        except Exception as error:
            raised.append(type(error))
        finally:
            connection.close()

    threads = [threading.Thread(target=work, args=[job]) for job in jobs]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    return raised


def test_of_simultaneous_edits_one_wins(transactional_db, cast):
    def edit(limit):
        system, document = System.objects.get(), cooling_loop() | {"limits": {"cost": limit}}
        return lambda: saving.save_system(system, cast.editor, document, base=1)

    assert at_once(*map(edit, range(40, 44))) == [StaleEdit] * 3
    assert cast.system.revisions.count() == 2


def test_two_owners_cannot_both_leave_at_once(transactional_db, cast):
    members.set_role(cast.project.memberships.get(user=cast.editor), cast.owner, "owner")
    owners = cast.project.memberships.filter(role="owner")
    jobs = [lambda m=member: members.remove_member(m, m.user) for member in owners]
    assert at_once(*jobs) == [Conflict]
    assert owners.all().count() == 1
