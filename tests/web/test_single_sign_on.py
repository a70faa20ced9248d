"""Against a real provider: who gets which account, and the whole way in a browser."""

import re
import time

import pytest
from allauth.account.models import EmailAddress
from allauth.mfa.totp.internal import auth as totp
from django.test import Client
from playwright.sync_api import expect

from projects.models import AuditEvent, User
from projects.services.teams import invitations
from tests.support.browsing import follow, press
from tests.support.cast import PASSWORD
from tests.support.deployments import Embedded
from tests.support.identity_provider import IdentityProvider
from tests.support.servers import free_port
from tests.web.browser.test_accessibility import complaints

ADDRESS = "olive@example.com"


@pytest.fixture(scope="module")
def running_provider():
    with IdentityProvider() as provider:
        yield provider


@pytest.fixture
def provider(running_provider, settings):
    use_issuer(settings, running_provider.url)
    return running_provider


def use_issuer(settings, url):
    app = {"provider_id": "sso", "client_id": "a", "secret": "b", "settings": {"server_url": url}}
    settings.OIDC_ISSUER = url
    settings.SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [app]}}


def arrive(provider, subject, client=None, **form):
    """The last page, and whoever is then signed in."""
    client = client or Client()
    onward = client.post("/accounts/oidc/sso/login/", form)["Refresh"].partition("url=")[2]
    back = provider.post(onward, {"sub": subject}, allow_redirects=False).headers["Location"]
    page = client.get(back, follow=True)
    return page, User.objects.filter(pk=client.session.get("_auth_user_id")).first()


@pytest.mark.parametrize("there", [True, False, None])
@pytest.mark.parametrize("here", [True, False])
def test_an_address_finds_an_account_only_if_both_sides_verified_it(
    provider, owner, settings, here, there
):
    settings.OIDC_OPEN_SIGNUP = True
    EmailAddress.objects.create(user=owner, email=ADDRESS, verified=here)
    verified = {} if there is None else {"email_verified": there}
    provider.add("o", email=ADDRESS.upper(), preferred_username="olive", **verified)
    page, user = arrive(provider, "o")
    assert (page.status_code, user) == ((200, owner) if here and there else (403, None))


def test_a_second_identity_with_the_same_address_is_turned_away(provider, owner):
    EmailAddress.objects.create(user=owner, email=ADDRESS, verified=True)
    for subject in ("leaver", "newcomer"):
        provider.add(subject, email=ADDRESS, email_verified=True)
    assert arrive(provider, "leaver")[1] == owner
    page, user = arrive(provider, "newcomer")
    assert ("another identity" in page.text, user) == (True, None)


def test_a_stranger_needs_an_invitation_and_one_link_makes_one_account(provider, cast):
    for subject in ("first", "second"):
        provider.add(subject, preferred_username="OLIVE", email=f"{subject}@example.com")
    assert "no account here yet" in arrive(provider, "first")[0].text
    link = invitations.invite(cast.project, cast.owner, "editor").link
    _, user = arrive(provider, "first", next=link)
    assert user != cast.owner
    assert (user.email, user.memberships.get().role) == ("", "editor")
    assert arrive(provider, "second", next=link)[1] is None
    assert arrive(provider, "first")[1] == user
    assert AuditEvent.objects.first().detail == "By single sign-on"
    User.objects.filter(pk=user.pk).update(is_active=False)
    assert arrive(provider, "first")[1] is None


def test_a_person_connects_their_own_account_which_another_issuer_cannot_enter(
    provider, owner, settings
):
    client = Client()
    client.post("/accounts/login/", {"login": "olive", "password": PASSWORD})
    client.post("/accounts/reauthenticate/", {"password": PASSWORD})
    assert "has been connected to" in arrive(provider, "mine", client, process="connect")[0].text
    assert arrive(provider, "mine")[1] == owner
    use_issuer(settings, provider.url.replace("127.0.0.1", "localhost"))
    assert arrive(provider, "mine")[1] is None


def test_a_provider_that_is_down_or_a_forged_return_gives_a_page(db, client, settings):
    assert client.post("/accounts/oidc/sso/login/")["Location"] == "/accounts/login/"
    use_issuer(settings, f"http://127.0.0.1:{free_port()}")
    assert client.post("/accounts/oidc/sso/login/").status_code == 503
    assert client.get("/accounts/oidc/sso/login/callback/?code=a&state=b").status_code == 401


def test_with_passwords_off_no_door_takes_one(provider, cast, client, settings):
    settings.PASSWORD_SIGNIN, settings.OPEN_SIGNUP = False, True
    link = invitations.invite(cast.project, cast.owner, "editor").link
    form = {"login": "olive", "username": "new", "email": ADDRESS}
    form |= dict.fromkeys(("password", "password1", "password2"), PASSWORD)
    for door in ("/accounts/login/", "/accounts/signup/", "/accounts/password/reset/", link):
        assert client.post(door, form).status_code == 403, door
        assert 'type="password"' not in client.get(door).text
    client.post("/admin/login/", form | {"username": "olive"})
    assert "_auth_user_id" not in client.session


def test_in_a_browser_from_the_first_link_to_a_second_factor(running_provider, page, tmp_path):
    def authorize():
        page.locator("input[name=sub]").fill("ada")
        press(page, "Authorize")

    running_provider.add("ada", preferred_username="ada@example.com", name="Ada Byron")
    settings = {
        "NINEFOLD_OIDC_ISSUER": running_provider.url,
        "NINEFOLD_OIDC_CLIENT_ID": "ninefold",
        "NINEFOLD_OIDC_CLIENT_SECRET": "secret",
        "NINEFOLD_OIDC_NAME": "Plant ID",
        "NINEFOLD_PASSWORD_SIGNIN": "false",
        "NINEFOLD_REQUIRE_SECOND_FACTOR": "true",
    }
    # The provider's own page asks another site for its stylesheet.
    page.route(re.compile(r"^https://"), lambda route: route.abort())
    with Embedded(tmp_path, settings) as portal:
        page.goto(portal.first_account_link())
        assert complaints(page) == []
        press(page, "Continue with Plant ID")
        authorize()
        expect(page.get_by_text("requires two-factor codes")).to_be_visible()
        secret = page.locator("#authenticator_secret").input_value()
        code = totp.format_hotp_value(totp.hotp_value(secret, int(time.time()) // 30))
        page.locator("[name=code]").fill(code)
        press(page, "Activate")
        expect(page.get_by_text("Authenticator app activated")).to_be_visible()
        follow(page, "Audit log")
        expect(page.get_by_text("ada as operator")).to_be_visible()
        assert complaints(page) == []
        follow(page, "Single sign-on")
        expect(page.get_by_text("has been connected to Plant ID")).to_be_visible()
        assert complaints(page) == []

        page.context.clear_cookies()
        page.goto(portal.url)
        expect(page.locator("[type=password]")).to_have_count(0)
        press(page, "Sign in with Plant ID")
        authorize()
        expect(page).to_have_url(re.compile("/2fa/authenticate/"))
