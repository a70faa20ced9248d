"""Names in any case, a mail server or a disk that fails, leavers, and the operator's rules."""

import socket
from datetime import timedelta
from importlib import import_module

import pytest
from allauth.mfa.totp.internal.auth import TOTP
from django.apps import apps
from django.db import OperationalError, connection
from django.test import Client
from django.utils import timezone

from projects.models import Run, User
from projects.services.accounts import tokens
from projects.services.accounts.users import create_user
from projects.services.common.errors import Refused
from projects.services.queue import attempts, recovery
from projects.services.runs.actions import start_run
from projects.services.teams import invitations, members
from tests.support.api import client_for
from tests.support.cast import PASSWORD, person, signed_in
from tests.support.servers import free_port, wait_until
from tests.web.test_accounts import sign_in, sign_up


def who_signs_in(name):
    return User.objects.filter(pk=sign_in(name)[0].session.get("_auth_user_id")).first()


class TestNames:
    def test_case_makes_no_second_account_in_any_alphabet(self, cast):
        emile = person("Émile")
        with pytest.raises(Refused, match="already an account"):
            create_user("émile", PASSWORD)
        link = invitations.invite(cast.project, cast.owner, "viewer").link
        assert "already exists" in sign_up(Client(), link, "éMILE").text
        assert who_signs_in("éMILE") == emile

    def test_two_that_sqlite_let_in_both_keep_working(self, db):
        password = person("other").password
        twins = User.objects.bulk_create(
            User(username=name, password=password) for name in ("Émile", "émile")
        )
        import_module("projects.migrations.0003_pack_documents").key_names(apps, None)
        assert [who_signs_in(twin.username) for twin in twins] == twins
        assert signed_in(twins[1]).post("/account/", {"first_name": "Émile"}).status_code == 302


class TestMailIsDown:
    @pytest.fixture(autouse=True)
    def no_server(self, settings, db):
        settings.MAIL_ENABLED = True
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()

    def test_a_reset_answers_alike_and_does_not_wait(self, client, settings, caplog):
        create_user("nina", PASSWORD, email="nina@example.com")
        with socket.create_server(("127.0.0.1", settings.EMAIL_PORT)) as silent:
            known, unknown = (
                client.post("/accounts/password/reset/", {"email": f"{name}@example.com"})
                for name in ("nina", "nobody")
            )
            assert (known.status_code, known["Location"]) == (302, unknown["Location"])
            assert "could not be sent" not in caplog.text
            silent.settimeout(30)
            silent.accept()[0].close()
        wait_until(lambda: "could not be sent" in caplog.text, "the failure to be logged")

    def test_whoever_adds_an_address_is_told(self, owner):
        client, _ = sign_in("olive")
        client.post("/accounts/reauthenticate/", {"password": PASSWORD})
        form = {"email": "olive@example.com", "action_add": ""}
        page = client.post("/accounts/email/", form, follow=True).text
        assert ("could not be sent" in page, "Confirmation email sent" in page) == (True, False)


def test_on_a_full_disk_sign_in_says_so(cast):
    def full(execute, sql, *rest):
        if sql.startswith(("INSERT", "UPDATE")):
            raise OperationalError("database or disk is full")
        return execute(sql, *rest)

    with connection.execute_wrapper(full):
        _, page = sign_in("olive")
    assert (page.status_code, "disk may be full" in page.text) == (503, True)


@pytest.mark.usefixtures("no_worker")
class TestLeavers:
    def test_removal_cancels_their_waiting_runs_and_no_others(self, cast):
        start_run(cast.system, cast.editor), start_run(cast.system, cast.owner)
        members.remove_member(cast.project.memberships.get(user=cast.editor), cast.owner)
        states = dict(Run.objects.values_list("created_by__username", "state"))
        assert states == {"eddie": "cancelled", "olive": "queued"}

    @pytest.mark.parametrize(
        "notice", [lambda: attempts.claim_next("any"), lambda: recovery.Sweeper().sweep()]
    )
    def test_a_disabled_persons_runs_never_start(self, cast, notice):
        start_run(cast.system, cast.editor)
        User.objects.filter(pk=cast.editor.pk).update(is_active=False)
        notice()
        assert Run.objects.get().state == "cancelled"


def test_a_required_second_factor_closes_pages_admin_and_tokens_until_it_is_set_up(owner, settings):
    User.objects.filter(pk=owner.pk).update(is_staff=True)
    client, api = signed_in(owner), client_for(owner)
    settings.REQUIRE_SECOND_FACTOR = True
    for path in ("/", "/admin/", "/account/tokens/"):
        assert client.get(path)["Location"] == "/accounts/2fa/totp/activate/"
    assert "two-factor" in api.get("me/").json()["detail"]
    with pytest.raises(Refused, match="two-factor"):
        tokens.create_token(owner, "New")
    TOTP.activate(owner, "A" * 32)
    assert (client.get("/").status_code, api.get("me/").status_code) == (200, 200)


def test_the_longest_life_of_a_token_holds_for_old_ones_too(owner, settings):
    old = client_for(owner)
    settings.NINEFOLD_MAX_TOKEN_DAYS = 14
    assert old.get("me/").json()["token"]["expires_at"] is not None
    owner.api_tokens.update(created_at=timezone.now() - timedelta(days=15))
    assert "expired" in old.get("me/").json()["detail"]
    with pytest.raises(Refused, match="from 1 to 14"):
        tokens.create_token(owner, "Long", days=15)
    assert tokens.create_token(owner, "Plain")[0].expires_at < timezone.now() + timedelta(days=15)
    form = signed_in(owner).get("/account/tokens/").context["form"]
    assert [days for days, _ in form.fields["days"].choices] == [7, 14]
