from datetime import timedelta

import pytest
from django.utils import timezone

from projects.models import Notification, User
from projects.services.notices import mailing, reminders
from projects.services.runs.actions import start_run
from projects.services.systems import saving
from projects.services.teams import approvals, comments, members
from tests.support.api import client_for
from tests.support.cast import cooling_loop, signed_in
from tests.support.receivers import mail_server


def told(user, query=""):
    return [row["kind"] for row in client_for(user).get(f"notifications/{query}").json()["results"]]


def propose(cast):
    return approvals.propose(start_run(cast.system, cast.editor), cast.editor)


@pytest.fixture
def mailbox(cast, settings):
    for user in User.objects.all():
        User.objects.filter(pk=user.pk).update(email=f"{user.username}@example.com")
    with mail_server() as mailbox:
        settings.MAIL_ENABLED, settings.NINEFOLD_BASE_URL = True, "http://portal.test"
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", mailbox.port
        yield mailbox


def test_each_is_told_what_concerns_them(cast):
    saving.plan_system(cast.system, cast.owner, assignee=cast.editor, due_date=None)
    approvals.request_changes(propose(cast), cast.owner, "Too heavy")
    comments.add_comment(cast.system, cast.editor, "@vera and @eddie")
    people = (cast.owner, cast.editor, cast.viewer, cast.outsider)
    assert list(map(told, people)) == [["proposal"], ["answer", "assignment"], ["mention"], []]


def test_the_unread_count_falls_as_they_are_read(cast):
    for _ in range(3):
        comments.add_comment(cast.system, cast.editor, "@vera")
    client, (newest, middle, oldest) = signed_in(cast.viewer), Notification.objects.all()
    assert '>3<span class="visually-hidden"> unread' in client.get("/").text
    assert signed_in(cast.owner).post("/inbox/", {"open": oldest.pk}).status_code == 404
    assert client.post("/inbox/", {"open": oldest.pk}).url.endswith(f"-{oldest.comment_id}")
    client.post("/inbox/", {"newest": middle.pk})
    client_for(cast.owner).post("notifications/read/", {"ids": [newest.pk]})
    assert told(cast.viewer, "?unread=true") == ["mention"]
    assert client_for(cast.viewer).post("notifications/read/").json() == {"unread": 0}


def test_only_a_long_run_is_told_of(cast, settings):
    start_run(cast.system, cast.editor)
    settings.NINEFOLD_LONG_RUN_SECONDS = 0
    run = start_run(cast.system, cast.editor)
    assert list(cast.editor.notifications.values_list("kind", "run")) == [("run", run.pk)]


def test_a_long_sweep_is_told_of_once(cast, settings):
    settings.NINEFOLD_LONG_RUN_SECONDS = 0
    body = {"resource": "cost", "limits": [20, 30, 40]}
    client_for(cast.editor).post(f"systems/{cast.system.pk}/sweeps/", body)
    assert [n.text for n in cast.editor.notifications.all()] == [
        "Sweep of cost of “Cooling loop” has finished"
    ]


def test_a_due_date_is_told_once_when_near_and_once_when_past(cast):
    for days in (5, 1, -1):
        due = timezone.localdate() + timedelta(days=days)
        saving.plan_system(cast.system, cast.editor, assignee=cast.editor, due_date=due)
        reminders.remind_of_due_dates()
        reminders.remind_of_due_dates()
    assert [n.text.split()[2] for n in cast.editor.notifications.all()] == ["was", "is"]


def test_mail_follows_each_persons_choice_and_keeps_its_headers(cast, mailbox):
    name = "Pump =?utf-8?q?x?= \u2028Bcc: otto@example.com"
    saving.save_system(cast.system, cast.editor, cooling_loop() | {"name": name})
    client_for(cast.viewer).put("notifications/mail/", {"mailed": ["proposal"]})
    comments.add_comment(cast.system, cast.editor, "@vera @olive")
    assert mailbox.got == []
    mailing.mail_due()
    mailing.mail_due()
    (mail,) = mailbox.got
    assert (mail["To"], mail["Bcc"]) == ("olive@example.com", None)
    assert "?utf-8?q?x" in mail["Subject"]
    assert f"http://portal.test/systems/{cast.system.pk}/review/" in mail.get_content()
    assert told(cast.viewer) == ["mention"]


def test_refused_mail_is_tried_again(cast, mailbox):
    propose(cast)
    mailbox.refusing = True
    mailing.mail_due()
    mailbox.refusing = False
    assert Notification.objects.exclude(mail_due_at=None).update(mail_due_at=timezone.now()) == 1
    mailing.mail_due()
    assert len(mailbox.got) == 1


def test_a_removed_member_is_told_nothing_more(cast, mailbox):
    review = propose(cast)
    comments.add_comment(cast.system, cast.owner, "@eddie")
    members.remove_member(cast.project.memberships.get(user=cast.editor), cast.owner)
    approvals.approve(review, cast.owner)
    comments.add_comment(cast.system, cast.owner, "@eddie")
    mailing.mail_due()
    assert told(cast.editor) == []
    assert [mail["To"] for mail in mailbox.got] == ["olive@example.com"]
