from django.urls import reverse

from projects.services.accounts.tokens import create_token
from tests.support.api import client_with


def test_a_token_is_made_shown_once_used_and_revoked(live_server, page, client, owner):
    client.force_login(owner)
    cookie = {"name": "sessionid", "value": client.session.session_key, "url": live_server.url}
    page.context.add_cookies([cookie])
    page.goto(live_server.url + reverse("tokens"))
    page.get_by_label("Name").fill("<b>Nightly</b> 水")
    page.get_by_label("Read-only").check()
    page.get_by_role("button", name="Make token").click()
    text = page.get_by_label("New token").input_value()
    token = client_with(text).get("me/").json()["token"]
    assert (token["name"], token["read_only"]) == ("<b>Nightly</b> 水", True)
    assert token["expires_at"]

    page.goto(live_server.url + reverse("tokens"))
    assert text not in page.content()
    assert "just now" in page.get_by_role("row", name="<b>Nightly</b> 水").inner_text()
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Revoke").click()
    page.get_by_text("no longer works").wait_for()
    assert client_with(text).get("me/").status_code == 401


def test_a_token_of_someone_else_is_neither_listed_nor_revoked(client, owner, editor):
    token, text = create_token(owner, "Secret plans")
    client.force_login(editor)
    assert b"Secret plans" not in client.get(reverse("tokens")).content
    for sent in (token.pk, "", "x", 10**30):
        assert client.post(reverse("token_revoke"), {"token": sent}).status_code == 404
    assert client_with(text).get("me/").status_code == 200
