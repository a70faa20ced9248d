"""Clients that stall, drip or never read, against the real web server with no proxy in front."""

import json
import socket
import time
from contextlib import ExitStack
from http.client import HTTPResponse

import pytest

from config import web_server
from tests.support.problems import case


def connect(portal, start):
    client = socket.create_connection(("127.0.0.1", portal.port), timeout=60)
    client.sendall(start.encode())
    return client


def upload_head(portal, path, length):
    return (
        f"POST /api/v1/{path} HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: {length}\r\n"
        f"Authorization: Bearer {portal.api.token}\r\nContent-Type: application/json\r\n\r\n"
    )


def reply_on(client):
    reply = HTTPResponse(client)
    reply.begin()
    return reply.status, json.loads(reply.read())


def test_stalled_clients_hold_up_nobody_and_may_still_finish(embedded):
    stalls = (
        "GET /healthz HTTP/1.1\r\nHost: 127",
        "GET /static/plotly/plotly.min.js HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n",
        "GET /healthz HTTP/1.1\r\nHost: 127.0.0.1\r\nConnection: close\r\n\r\n",
    )
    with ExitStack() as clients:
        for start in stalls * 24:
            clients.enter_context(connect(embedded, start))
        half = upload_head(embedded, "projects/", 15) + '{"name":'
        uploads = [clients.enter_context(connect(embedded, half)) for _ in range(24)]
        assert embedded.get("/healthz").status_code == 200
        assert embedded.api.get("me/").status_code == 200
        # They were still waiting, so nobody was served by dropping them.
        for upload in uploads:
            upload.sendall(b'"Slow"}')
        assert [reply_on(upload)[0] for upload in uploads] == [201] * 24


def test_a_slow_upload_of_20_mb_succeeds(embedded):
    project = embedded.api.create("projects/", {"name": "Large"})
    body = json.dumps(case("three-stage")).encode().ljust(20_000_000)
    head = upload_head(embedded, f"projects/{project}/systems/", len(body))
    with connect(embedded, head) as client:
        for start in range(0, len(body), 1_000_000):
            client.sendall(body[start : start + 1_000_000])
            time.sleep(0.05)
        assert reply_on(client)[0] == 201


def test_a_huge_body_is_refused_before_it_is_sent(embedded):
    with connect(embedded, upload_head(embedded, "projects/", 10**10)) as client:
        status, body = reply_on(client)
    assert (status, body["code"]) == (413, "too_large")


@pytest.fixture
def ends():
    ours, theirs = socket.socketpair()
    with web_server.PacedSocket(fileno=ours.detach()) as paced, theirs:
        paced.patience = 0.05
        yield paced, theirs


def test_a_client_that_stops_sending_is_dropped(ends):
    with pytest.raises(ConnectionResetError):
        ends[0].recv(1)


def test_a_client_that_stops_reading_is_dropped(ends, monkeypatch):
    monkeypatch.setattr(web_server, "PATIENCE_SECONDS", 0.05)
    with pytest.raises(ConnectionResetError):
        ends[0].sendall(bytes(10_000_000))


def test_patience_is_earned_by_the_byte(ends):
    paced, client = ends
    client.sendall(b"x")
    paced.recv(1)
    assert paced.patience <= 0.05 + 1 / web_server.LEAST_RATE
    client.sendall(bytes(60_000))
    paced.recv(60_000)
    assert paced.patience == web_server.PATIENCE_SECONDS
