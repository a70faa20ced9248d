import hashlib
import hmac
import json

import pytest
from django.utils import timezone

from projects.models import Delivery
from projects.services.notices import deliveries, webhooks
from projects.services.runs.actions import start_run
from projects.services.teams import approvals, members
from tests.support.api import client_for
from tests.support.cast import signed_in
from tests.support.receivers import TRICKLE, webhook_receiver


@pytest.fixture
def receiver(settings):
    with webhook_receiver() as receiver:
        settings.NINEFOLD_WEBHOOK_HOSTS = [receiver.host]
        yield receiver


@pytest.fixture
def webhook(cast, receiver):
    url = f"http://{receiver.host}/hook?a=1"
    return webhooks.create_webhook(cast.project, cast.owner, url, ["run.finished"])


def try_now():
    Delivery.objects.exclude(due_at=None).update(due_at=timezone.now())
    deliveries.deliver_due()


def test_runs_proposals_and_approvals_arrive_signed(cast, receiver):
    api, url = client_for(cast.owner), f"projects/{cast.project.pk}/webhooks/"
    secret = api.post(url, {"url": f"http://{receiver.host}/hook"}).json()["secret"]
    assert secret not in api.get(url).text
    run = start_run(cast.system, cast.editor)
    approvals.approve(approvals.propose(run, cast.editor), cast.owner)
    assert receiver.got == []
    deliveries.deliver_due()
    payloads = [json.loads(request.body) for request in receiver.got]
    assert [p["event"] for p in payloads] == ["run.finished", "review.proposed", "review.approved"]
    assert payloads[2]["review"]["approved_by"] == ["olive"]
    assert payloads[0]["run"]["reliability"] == pytest.approx(0.99 * 0.96)
    for request in receiver.got:
        signed = f"{request.headers['X-Ninefold-Timestamp']}.".encode() + request.body
        digest = hmac.new(secret.encode(), signed, hashlib.sha256).hexdigest()
        assert request.headers["X-Ninefold-Signature"] == f"sha256={digest}"


def test_failures_are_retried_and_logged_and_no_redirect_is_followed(cast, receiver, webhook):
    receiver.answers += [500, 307]
    start_run(cast.system, cast.editor)
    for _ in range(4):
        try_now()
    assert [request.path for request in receiver.got] == ["/hook?a=1"] * 3
    assert len({request.headers["X-Ninefold-Delivery"] for request in receiver.got}) == 1
    (line,) = client_for(cast.owner).get(f"webhooks/{webhook.pk}/deliveries/").json()["results"]
    assert (line["state"], [a["status"] for a in line["attempts"]]) == (
        "delivered",
        [500, 307, 204],
    )
    assert (
        "Redirects are not followed" in signed_in(cast.owner).get(f"/webhooks/{webhook.pk}/").text
    )


def test_it_gives_up_and_can_be_sent_again(cast, receiver, webhook):
    receiver.answers += [503] * 7
    delivery = webhooks.ping(webhook)
    for _ in range(9):
        try_now()
    assert (Delivery.objects.get().state, len(receiver.got)) == ("failed", 7)
    signed_in(cast.owner).post(f"/deliveries/{delivery.pk}/again/")
    try_now()
    assert Delivery.objects.first().state == "delivered"


def test_a_receiver_that_trickles_is_cut_off(receiver, webhook, monkeypatch):
    monkeypatch.setattr(deliveries, "TIMEOUT_SECONDS", 0.2)
    receiver.answers.append(TRICKLE)
    webhooks.ping(webhook)
    deliveries.deliver_due()
    assert Delivery.objects.get().attempts[0]["error"].startswith("No answer within")


def test_only_listed_hosts_are_accepted(cast, receiver):
    api, host = client_for(cast.owner), receiver.host
    for url in (
        *(f"http://localhost:{receiver.server_port}/", "http://127.0.0.1/", f"ftp://{host}/"),
        *(f"http://a@{host}/", f"http://{host}\\@a.invalid/", f"http://{host}/a b", "http://["),
    ):
        reply = api.post(f"projects/{cast.project.pk}/webhooks/", {"url": url})
        assert (reply.status_code, reply.json()["errors"][0]["path"]) == (400, ["url"]), url


def test_a_host_taken_off_the_list_gets_nothing(receiver, webhook, settings):
    webhooks.ping(webhook)
    settings.NINEFOLD_WEBHOOK_HOSTS = []
    deliveries.deliver_due()
    assert (Delivery.objects.get().state, receiver.got) == ("failed", [])


def test_no_host_is_listed_by_default(cast):
    page = signed_in(cast.owner).get(f"/projects/{cast.project.pk}/webhooks/")
    assert "there are none" in page.text


def test_the_webhook_of_a_removed_member_is_paused(cast, receiver, webhook):
    webhooks.ping(webhook)
    members.set_role(cast.project.memberships.get(user=cast.editor), cast.owner, "owner")
    members.remove_member(cast.project.memberships.get(user=cast.owner), cast.editor)
    start_run(cast.system, cast.editor)
    deliveries.deliver_due()
    assert receiver.got == []
