import io

import pytest
from django.contrib.auth import authenticate
from django.core.management import CommandError, call_command

from projects.models import User
from tests.support.api import client_with

pytestmark = pytest.mark.django_db


def run(*arguments):
    output = io.StringIO()
    call_command(*arguments, stdout=output)
    return output.getvalue()


def test_without_a_terminal_a_password_is_made_up(rf):
    password = run("create_user", "ada").rpartition("Password: ")[2].strip()
    user = authenticate(rf.get("/"), username="ada", password=password)
    assert (user.username, user.is_staff, user.memberships.count()) == ("ada", False, 0)


def test_a_given_password_is_checked_and_not_echoed(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("password\nfive green valves\n"))
    arguments = ("create_user", "ada", "--password-stdin", "--admin", "--examples")
    with pytest.raises(CommandError, match="too common"):
        run(*arguments)
    assert "valves" not in run(*arguments)
    user = User.objects.get()
    assert user.check_password("five green valves")
    assert (user.is_superuser, user.memberships.count()) == (True, 1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["ADA"], "already an account"),
        (["bob", "--email", "Ada@example.com"], "already an account"),
        (["two words"], "valid username"),
        (["bob", "--email", "nowhere"], "valid email"),
        (["\udcff"], "not allowed"),
    ],
)
def test_an_account_that_cannot_be_made(arguments, message):
    run("create_user", "ada", "--email", "ada@example.com")
    with pytest.raises(CommandError, match=message):
        run("create_user", *arguments)


def test_create_token_prints_only_the_token(owner):
    (token,) = run("create_token", owner.username, "--read-only", "--days", "2").splitlines()
    assert client_with(token).get("me/").json()["token"]["read_only"] is True
    with pytest.raises(CommandError, match="no active account"):
        run("create_token", "nobody")
