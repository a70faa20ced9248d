import re
import time
from datetime import timedelta

import pytest
from allauth.mfa.totp.internal import auth as totp
from django.core import mail
from django.db import connection
from django.test import Client
from django.utils import timezone

from projects.models import Invitation, Run, User
from projects.services.teams import invitations
from solvers.vocabulary import MEASURES
from tests.support.cast import PASSWORD, signed_in

NEW_PASSWORD = "an altogether new phrase"


def sign_up(client, path, name, **extra):
    data = {"username": name, "password1": PASSWORD, "password2": PASSWORD, **extra}
    return client.post(path, data, follow=True)


def sign_in(name, password=PASSWORD):
    client = Client()
    return client, client.post("/accounts/login/", {"login": name, "password": password})


def is_signed_in(client):
    return client.get("/projects/").status_code == 200


def test_the_first_account_finds_the_examples_and_ends_every_first_link(db, client):
    link, spare = invitations.first_account_path(), invitations.first_account_path()
    assert "Hybrid system of 50 subsystems" in sign_up(client, link, "ada").text
    assert User.objects.get().is_superuser
    assert invitations.first_account_path() is None
    assert [sign_up(Client(), path, "eve").status_code for path in (link, spare)] == [404, 404]


def test_an_example_in_each_measure_is_solved_for_the_first_account(db, client):
    page = sign_up(client, invitations.first_account_path(), "ada").text
    solved = Run.objects.filter(status="optimal")
    assert sorted(run.measure for run in solved) == sorted(MEASURES)
    assert all(f'href="/runs/{run.pk}/"' in page for run in solved)
    assert "A safety function ·" in page


def test_examples_wait_for_a_worker_as_far_as_the_quota_allows(db, client, no_worker, settings):
    settings.NINEFOLD_MAX_WAITING_RUNS = 2
    assert sign_up(client, invitations.first_account_path(), "ada").text.count("Being solved") == 2


def test_sign_up_is_closed_unless_the_setting_opens_it(cast, settings):
    assert "by invitation" in sign_up(Client(), "/accounts/signup/", "eve").text
    settings.OPEN_SIGNUP = True
    assert "No projects yet" in sign_up(Client(), "/accounts/signup/", "eve").text
    assert not User.objects.get(username="eve").is_staff


def test_open_sign_up_cannot_take_the_place_of_the_first_account(db, settings):
    settings.OPEN_SIGNUP = True
    sign_up(Client(), "/accounts/signup/", "eve")
    assert not User.objects.exists()


def test_an_invitation_works_once_and_gives_its_role(cast):
    link = invitations.invite(cast.project, cast.owner, "viewer").link
    assert "Cooling loop" in sign_up(Client(), link, "nina").text
    assert cast.project.memberships.get(user__username="nina").role == "viewer"
    assert sign_up(Client(), link, "eve").status_code == 404


def test_a_refused_form_or_a_member_does_not_use_the_link_up(cast):
    link = invitations.invite(cast.project, cast.owner, "owner").link
    assert "already exists" in sign_up(Client(), link, "OLIVE").text
    signed_in(cast.viewer).post(link)
    assert cast.project.memberships.get(user=cast.viewer).role == "viewer"
    signed_in(cast.outsider).post(link)
    assert cast.project.memberships.get(user=cast.outsider).role == "owner"


def test_an_expired_link_is_dead(cast):
    link = invitations.invite(cast.project, cast.owner, "viewer").link
    Invitation.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert "no longer works" in Client().get(link).text


def test_losing_the_race_for_a_link_leaves_no_account(cast, monkeypatch):
    invited = invitations.invite(cast.project, cast.owner, "viewer")
    invitations.accept(invited.invitation, cast.outsider)
    monkeypatch.setattr(invitations, "find", lambda token: invited.invitation)
    assert "used already" in sign_up(Client(), invited.link, "eve").text
    assert not User.objects.filter(username="eve").exists()


def test_failed_sign_ins_are_counted_in_the_database(cast):
    for _ in range(5):
        sign_in("olive", "wrong")
    client, response = sign_in("olive")
    assert "Too many failed" in response.text
    assert not is_signed_in(client)
    with connection.cursor() as cursor:
        cursor.execute("DELETE FROM ninefold_cache")
    assert is_signed_in(sign_in("olive")[0])


def test_changing_a_password_ends_other_sessions(cast):
    other, (client, _) = signed_in(cast.owner), sign_in("olive")
    data = {"oldpassword": PASSWORD, "password1": NEW_PASSWORD, "password2": NEW_PASSWORD}
    client.post("/accounts/password/change/", data)
    assert not is_signed_in(other)
    assert is_signed_in(sign_in("olive", NEW_PASSWORD)[0])


def reset_through(link):
    client = Client()
    form_url = client.get(link)["Location"]
    client.post(form_url, {"password1": NEW_PASSWORD, "password2": NEW_PASSWORD})


def test_a_password_is_reset_by_mail(cast, client, settings):
    settings.MAIL_ENABLED = True
    link = invitations.invite(cast.project, cast.owner, "viewer").link
    sign_up(Client(), link, "nina", email="nina@example.com")
    client.post("/accounts/password/reset/", {"email": "nina@example.com"})
    reset_through(re.search(r"/accounts/password/reset/key/\S+", mail.outbox[-1].body)[0])
    assert is_signed_in(sign_in("nina", NEW_PASSWORD)[0])


def test_without_mail_an_operator_makes_the_reset_link(cast, admin_client, client):
    assert "sends no mail" in client.get("/accounts/password/reset/").text
    action = {"action": "make_reset_links", "_selected_action": cast.viewer.pk}
    page = admin_client.post("/admin/projects/user/", action, follow=True)
    reset_through(re.search(r"/accounts/password/reset/key/[\w-]+/", page.text)[0])
    assert is_signed_in(sign_in("vera", NEW_PASSWORD)[0])


@pytest.mark.parametrize("door", ["/accounts/login/", "/admin/login/"])
def test_a_second_factor_is_asked_for_at_every_door(cast, door):
    def code(steps_ahead):
        return totp.format_hotp_value(totp.hotp_value(secret, int(time.time()) // 30 + steps_ahead))

    User.objects.filter(username="olive").update(is_staff=True)
    client, _ = sign_in("olive")
    client.post("/accounts/reauthenticate/", {"password": PASSWORD})
    secret = client.get("/accounts/2fa/totp/activate/").context["form"].secret
    assert (
        "Recovery"
        in client.post("/accounts/2fa/totp/activate/", {"code": code(0)}, follow=True).text
    )

    client = Client()
    client.post(door, {"login": "olive", "username": "olive", "password": PASSWORD})
    assert not is_signed_in(client)
    client.post("/accounts/login/", {"login": "olive", "password": PASSWORD})
    client.post("/accounts/2fa/authenticate/", {"code": code(1)})
    assert is_signed_in(client)


def test_a_name_replaces_the_user_name(cast):
    client = signed_in(cast.owner)
    client.post("/account/", {"first_name": "Olive", "last_name": "水"})
    assert "Olive 水" in client.get(f"/projects/{cast.project.pk}/activity/").text
