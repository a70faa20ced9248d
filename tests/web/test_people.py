import pytest
from django.core import mail
from django.test import Client

from projects.services.systems import saving
from tests.support.cast import cooling_loop, signed_in


def roles(cast):
    return {member.user.username: member.role for member in cast.project.memberships.all()}


def act(cast, actor, action, member, **data):
    pk = cast.project.memberships.get(user=member).pk
    return signed_in(actor).post(f"/members/{pk}/{action}/", data, follow=True)


def invite(cast, **data):
    url = f"/projects/{cast.project.pk}/people/"
    return signed_in(cast.owner).post(url, {"role": "editor", **data})


def test_a_link_is_shown_once_and_can_be_withdrawn(cast):
    invited = invite(cast, email="nina@example.com").context["invited"]
    owner = signed_in(cast.owner)
    assert (invited.mailed, mail.outbox) == (False, [])
    assert invited.link not in owner.get(f"/projects/{cast.project.pk}/people/").text
    assert Client().get(invited.link).status_code == 200
    owner.post(f"/invitations/{invited.invitation.pk}/withdraw/")
    assert Client().get(invited.link).status_code == 404


def test_a_link_is_mailed_when_there_is_a_mail_server(cast, settings):
    settings.MAIL_ENABLED, settings.NINEFOLD_BASE_URL = True, "https://ninefold.example.com"
    link = invite(cast, email="nina@example.com").context["invited"].link
    assert link.startswith("https://ninefold.example.com/join/")
    assert (mail.outbox[0].to, link in mail.outbox[0].body) == (["nina@example.com"], True)


def test_a_failing_mail_server_still_leaves_the_link(cast, settings, monkeypatch):
    def refuse(*_):
        raise ConnectionRefusedError

    settings.MAIL_ENABLED = True
    monkeypatch.setattr("projects.services.teams.invitations.send_mail", refuse)
    assert "could not be mailed" in invite(cast, email="nina@example.com").text


def test_only_owners_see_invitations(cast):
    invite(cast, email="nina@example.com")
    assert "nina@" not in signed_in(cast.editor).get(f"/projects/{cast.project.pk}/people/").text


@pytest.mark.parametrize("action", ["role", "remove"])
def test_the_last_owner_stays(cast, action):
    assert "needs an owner" in act(cast, cast.owner, action, cast.owner, role="editor").text
    signed_in(cast.owner).post(f"/projects/{cast.project.pk}/leave/")
    assert roles(cast)["olive"] == "owner"


def test_ownership_passes_on_and_the_old_owners_links_die(cast):
    link = invite(cast).context["invited"].link
    act(cast, cast.owner, "hand-over", cast.viewer)
    assert roles(cast) == {"olive": "editor", "eddie": "editor", "vera": "owner"}
    assert Client().get(link).status_code == 404
    signed_in(cast.owner).post(f"/projects/{cast.project.pk}/leave/")
    assert "olive" not in roles(cast)


def test_a_removed_persons_work_stays(cast):
    saving.save_system(cast.system, cast.editor, cooling_loop() | {"limits": {"cost": 40}})
    saving.plan_system(cast.system, cast.owner, assignee=cast.editor, due_date=None)
    act(cast, cast.owner, "remove", cast.editor)
    cast.system.refresh_from_db()
    assert (cast.system.current.author, cast.system.assignee) == (cast.editor, None)


def test_an_unknown_role_is_refused(cast):
    assert "Choose owner" in act(cast, cast.owner, "role", cast.viewer, role="king").text
    assert roles(cast)["vera"] == "viewer"


@pytest.mark.parametrize(("host", "local"), [("127.0.0.1:8000", True), ("lab.example", False)])
def test_a_link_that_a_colleague_could_not_open_says_so(cast, settings, host, local):
    settings.NINEFOLD_BASE_URL = f"http://{host}"
    assert ("opens only on the machine" in invite(cast).text) == local
