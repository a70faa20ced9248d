from datetime import timedelta

import pytest
from django.utils import timezone

from projects.models import ApiToken
from projects.services.accounts import throttle, tokens
from projects.services.teams import members
from tests.support.api import Client, client_for, client_with


def test_only_a_hash_is_stored_and_use_is_noted(owner):
    token, text = tokens.create_token(owner, "Build")
    assert text[-43:] not in str(ApiToken.objects.values().get(pk=token.pk))
    assert client_with(text).get("me/").json()["username"] == owner.username
    token.refresh_from_db()
    assert timezone.now() - token.last_used_at < timedelta(minutes=1)


def test_a_session_is_no_token(owner):
    client = Client()
    client.force_login(owner)
    reply = client.get("projects/")
    assert (reply.status_code, reply["WWW-Authenticate"]) == (401, "Bearer")


@pytest.mark.parametrize(
    "spoil", [lambda t: t[:-1], lambda t: t[:-8] + "A" * 8, lambda t: t + "é", lambda t: ""]
)
def test_a_wrong_token(owner, spoil):
    text = tokens.create_token(owner, "Build")[1]
    assert client_with(spoil(text)).get("me/").status_code == 401


def test_a_token_ends_with_its_time_its_revocation_or_its_account(owner, viewer):
    expired, revoked = client_for(owner, days=1), client_for(owner)
    assert expired.get("me/").status_code == revoked.get("me/").status_code == 200
    owner.api_tokens.exclude(expires_at=None).update(expires_at=timezone.now())
    assert "expired" in expired.get("me/").json()["detail"]
    tokens.revoke_token(owner.api_tokens.get(expires_at=None))
    assert revoked.get("me/").status_code == 401

    closed = client_for(viewer)
    viewer.is_active = False
    viewer.save()
    assert closed.get("me/").status_code == 401


def test_a_read_only_token_reads_and_no_more(owner, system):
    api = client_for(owner, read_only=True)
    assert api.get(f"systems/{system.pk}/").status_code == 200
    for reply in (api.post(f"systems/{system.pk}/runs/"), api.post("projects/", {"name": "A"})):
        assert (reply.status_code, reply.json()["detail"]) == (403, "This token is read-only.")


def test_removing_a_member_ends_their_tokens_reach_at_once(project, system, owner, editor):
    api = client_for(editor)
    assert api.get(f"systems/{system.pk}/").status_code == 200
    members.remove_member(project.memberships.get(user=editor), owner)
    assert api.get(f"systems/{system.pk}/").status_code == 404


class TestThrottle:
    @pytest.fixture(autouse=True)
    def minute(self, monkeypatch):
        minute = [1]
        monkeypatch.setattr(throttle, "_minute", lambda: minute[0])
        return minute

    def test_it_counts_by_person_and_by_minute(self, owner, viewer, settings, minute):
        settings.NINEFOLD_API_REQUESTS_PER_MINUTE = 3
        replies = [client_for(owner).get("me/") for _ in range(4)]
        assert [reply.status_code for reply in replies] == [200, 200, 200, 429]
        assert replies[-1].json()["code"] == "throttled"
        assert 1 <= int(replies[-1]["Retry-After"]) <= 60
        assert client_for(viewer).get("me/").status_code == 200
        minute[0] += 1
        assert client_for(owner).get("me/").status_code == 200

    def test_the_limit_holds_across_processes(self, owner, settings):
        settings.NINEFOLD_API_REQUESTS_PER_MINUTE = 500
        first = sum(throttle.allow_request(owner) for _ in range(302))
        throttle.forget_permits()  # Now it is another process, and the first holds three permits.
        second = sum(throttle.allow_request(owner) for _ in range(302))
        assert (first, second) == (302, 195)
