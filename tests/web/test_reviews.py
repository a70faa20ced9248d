from datetime import date

import pytest

from projects.services.common.errors import Conflict
from projects.services.runs import actions
from projects.services.systems import saving
from projects.services.teams import approvals, comments, inbox
from tests.support.cast import cooling_loop, signed_in


@pytest.fixture
def run(cast):
    return actions.start_run(cast.system, cast.editor)


def status(cast):
    cast.system.refresh_from_db()
    return cast.system.status


def raise_the_limit(cast):
    saving.save_system(cast.system, cast.editor, cooling_loop() | {"limits": {"cost": 45}})


def answer(cast, review, **data):
    return signed_in(cast.owner).post(f"/reviews/{review.pk}/answer/", data, follow=True)


def test_from_draft_through_changes_to_approved(cast, run):
    signed_in(cast.editor).post(f"/runs/{run.pk}/propose/", {"note": "Two of each"})
    assert status(cast) == "in_review"
    assert inbox.waiting_for(cast.owner).to_approve == [cast.system.review]
    assert not inbox.waiting_for(cast.editor)

    assert answer(cast, cast.system.review, changes="").status_code == 422
    answer(cast, cast.system.review, changes="", comment="Too heavy")
    assert status(cast) == "draft"
    assert "Too heavy" in signed_in(cast.editor).get("/").text

    answer(cast, approvals.propose(run, cast.editor), approve="")
    assert status(cast) == "approved"
    assert not inbox.waiting_for(cast.owner)


def test_an_approval_stays_with_its_run_and_shows_that_the_system_moved_on(cast, run):
    approvals.approve(approvals.propose(run, cast.editor), cast.owner)
    raise_the_limit(cast)
    actions.start_run(cast.system, cast.editor)
    page = signed_in(cast.viewer).get(f"/systems/{cast.system.pk}/review/")
    assert (page.context["standing"].run, status(cast)) == (run, "approved")
    assert "has moved on" in page.text
    saving.restore_revision(cast.system, cast.editor, 1)
    assert "has moved on" not in signed_in(cast.viewer).get(page.request["PATH_INFO"]).text


def test_an_answer_to_a_replaced_proposal_is_refused_and_kept(cast, run):
    first = approvals.propose(run, cast.editor)
    approvals.propose(actions.start_run(cast.system, cast.editor), cast.editor)
    page = answer(cast, first, approve="", comment="Looks right")
    assert "in the meantime" in page.text
    assert "Looks right" in page.text
    assert status(cast) == "in_review"


def test_withdrawing_goes_back_to_the_last_approval(cast, run):
    approved = approvals.approve(approvals.propose(run, cast.editor), cast.owner)
    later = approvals.propose(actions.start_run(cast.system, cast.editor), cast.editor)
    signed_in(cast.editor).post(f"/reviews/{later.pk}/withdraw/")
    assert (status(cast), cast.system.review) == ("approved", approved)


def test_only_a_current_design_of_the_saved_problem_can_be_proposed(cast, run):
    what_if = actions.start_run(cast.system, cast.editor, overrides={"limits": {"cost": 99}})
    with pytest.raises(Conflict, match="other limits"):
        approvals.propose(what_if, cast.editor)
    saving.save_system(cast.system, cast.editor, cooling_loop() | {"limits": {"cost": 1}})
    with pytest.raises(Conflict, match="has changed"):
        approvals.propose(run, cast.editor)
    with pytest.raises(Conflict, match="meets the limits"):
        approvals.propose(actions.start_run(cast.system, cast.editor), cast.editor)


def test_an_assigned_system_waits_until_it_is_approved_and_again_once_changed(cast, run):
    client, url = signed_in(cast.editor), f"/systems/{cast.system.pk}/review/"
    assert client.post(url, {"assignee": cast.viewer.pk}).context["plan"].errors
    client.post(url, {"assignee": cast.editor.pk, "due_date": "2020-02-29"})
    assert "Overdue since 29 Feb 2020" in client.get("/").text
    approvals.approve(approvals.propose(run, cast.editor), cast.owner)
    assert not inbox.waiting_for(cast.editor)
    raise_the_limit(cast)
    (waiting,) = inbox.waiting_for(cast.editor).assigned
    assert waiting.due_date == date(2020, 2, 29)


def test_comments_on_a_system_and_on_a_run(cast, run):
    client = signed_in(cast.editor)
    client.post(f"/systems/{cast.system.pk}/comments/", {"body": "On the system"})
    on_run = client.post(f"/runs/{run.pk}/comments/", {"body": "On the run"}, follow=True).text
    assert ("On the run" in on_run, "On the system" in on_run) == (True, False)
    assert "On the run" in client.get(f"/systems/{cast.system.pk}/review/").text


def test_a_refused_comment_is_kept(cast):
    response = signed_in(cast.editor).post(
        f"/systems/{cast.system.pk}/comments/", {"body": "a\x00"}
    )
    assert response.status_code == 422
    assert "a\ufffd</textarea>" in response.text


def test_a_comment_is_deleted_by_its_author_or_an_owner(cast):
    comment = comments.add_comment(cast.system, cast.owner, "Mine")
    assert signed_in(cast.editor).post(f"/comments/{comment.pk}/delete/").status_code == 403
    signed_in(cast.owner).post(f"/comments/{comment.pk}/delete/")
    assert not cast.system.comments.exists()


def test_the_chosen_run_is_told_from_the_others(cast, run):
    client, other = signed_in(cast.viewer), actions.start_run(cast.system, cast.editor)
    paths = [f"/runs/{run.pk}/", f"/runs/{other.pk}/", f"/systems/{cast.system.pk}/runs/"]

    def marks(words):
        return [client.get(path).text.count(f">{words}</span>") for path in paths]

    review = approvals.propose(run, cast.editor)
    assert marks("Proposed design") == [1, 0, 1]
    approvals.approve(review, cast.owner)
    assert marks("Approved design") == [1, 0, 1]
