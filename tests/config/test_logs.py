import json
import logging

import pytest
from django.urls import reverse

from config.logs import Formatter, labelled

SECRET = "s3cr3t-S3CR3T"


def line(message, as_json=False):
    record = logging.LogRecord("projects", logging.INFO, __file__, 1, message, (), None)
    return Formatter(as_json).format(record)


@pytest.mark.parametrize(
    "message",
    [
        f"Bearer nf_0123456789ab_{SECRET}",
        f"Cannot connect to redis://:{SECRET}@cache:6379/0",
        f"postgres://ninefold:p@{SECRET}@db/ninefold",
        f"host=db password={SECRET} port=5432",
        f"GET {reverse('join', args=[SECRET])} 200",
        f"GET {reverse('account_reset_password_from_key', args=['1', SECRET])} 302",
    ],
)
def test_secrets_are_hidden(message):
    assert SECRET not in line(message)
    assert "***" in line(message)


def test_labels_nest_and_end():
    with labelled(request_id="r"), labelled(run_id=7):
        entry = json.loads(line("Queued", as_json=True))
    assert (entry["request_id"], entry["run_id"], entry["message"]) == ("r", 7, "Queued")
    assert "run_id" not in line("Later")


def test_text_cannot_forge_an_entry():
    assert line("GET /a\r\n2030 INFO forged\x1b[2J").splitlines()[1] == "    2030 INFO forged [2J"


def test_a_request_id_is_kept_only_if_it_is_harmless(client):
    def answered(offered):
        return client.get("/healthz", headers={"X-Request-ID": offered})["X-Request-ID"]

    assert answered("build-42") == "build-42"
    assert answered("a b=c").isalnum()


@pytest.mark.django_db
def test_pages_carry_a_policy_that_allows_no_inline_or_foreign_script(client):
    policy = client.get(reverse("account_login"))["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "script-src" not in policy
