"""`ninefold serve`, from its first start to its end."""

import signal
import socket
import stat
import subprocess
import sys

import pytest

from tests.support.deployments import Embedded, is_gone, kill_all
from tests.support.problems import case, endless
from tests.support.servers import wait_until


@pytest.fixture(scope="module")
def serve(tmp_path_factory):
    with Embedded(tmp_path_factory.mktemp("serve")) as deployment:
        yield deployment


def test_the_first_start_prints_the_address_and_a_link_that_works(serve):
    assert f"Ninefold is running at {serve.url}/" in serve.log
    page = serve.get(serve.first_account_link().removeprefix(serve.url))
    assert page.status_code == 200
    assert 'type="password"' in page.text


def test_the_defaults_are_safe(serve):
    key = serve.folder / "data/secret_key"
    assert len(key.read_text()) >= 50
    assert stat.S_IMODE(key.stat().st_mode) == 0o600
    assert "DEBUG" not in serve.get("/no-such-page/").text
    (listener,) = [c for c in serve.family()[0].net_connections() if c.status == "LISTEN"]
    assert listener.laddr.ip == "127.0.0.1"


def test_a_busy_port_gets_a_plain_message(serve):
    refusal = serve.command("serve", "--port", str(serve.port), check=False)
    assert refusal.returncode == 1
    assert f"Port {serve.port} is already in use" in refusal.stderr
    assert "Traceback" not in refusal.stderr


def test_the_log_joins_a_request_to_its_run_and_keeps_no_secret(serve):
    api = serve.api = serve.api_for("ada")
    system = api.add_system(case("three-stage"))
    run = api.post(f"systems/{system}/runs/", headers={"X-Request-ID": "build-42"}).json()["id"]
    api.get(f"runs/{api.token}/?token={api.token}")
    wait_until(lambda: f"run_id={run} Attempt 1 ended" in serve.log, "the worker's line")
    assert f"request_id=build-42 run_id={run} Queued" in serve.log
    assert api.token[-20:] not in serve.log
    assert serve.log.count(serve.first_account_link().split("/join/")[1].strip("/")) == 1


def test_a_body_sent_in_chunks_is_not_taken_for_an_empty_one(serve):
    system = serve.api.add_system(case("three-stage"))
    reply = serve.api.post(
        f"systems/{system}/runs/",
        data=iter([b'{"method": "milp"}']),
        headers={"Content-Type": "application/json"},
    )
    assert (reply.status_code, reply.json()["code"]) == (411, "length_required")


def test_a_web_server_that_dies_is_started_again(serve):
    kill_all(web := serve.family("web"))
    wait_until(lambda: all(map(is_gone, web)), "the web server to end")
    serve.api.close()
    assert serve.get("/healthz").status_code == 200


def test_ctrl_c_stops_every_child_and_keeps_the_run(serve):
    run = serve.api.start(serve.api.add_system(endless()), method="milp")
    serve.api.await_solving(run)
    family = serve.family()
    assert serve.signal(signal.SIGINT) == 0
    wait_until(lambda: all(map(is_gone, family)), "every child to end", seconds=5)
    assert serve.query(f"SELECT state FROM projects_run WHERE id = {run}") == [("queued",)]
    assert "Traceback" not in serve.log


def test_a_later_start_prints_no_link_and_the_parents_death_stops_every_child(serve):
    serve.start()
    assert serve.log.count("one-time link") == 1
    family = serve.family()
    serve.signal(signal.SIGKILL)
    wait_until(lambda: all(map(is_gone, family)), "every child to end", seconds=15)
    socket.create_server(("127.0.0.1", serve.port)).close()


def test_a_worker_refuses_a_database_that_is_not_migrated(tmp_path):
    refusal = Embedded(tmp_path).command("worker", check=False, timeout=60)
    assert refusal.returncode == 1
    assert "Run `ninefold migrate` first" in refusal.stderr


def test_the_engines_commands_load_no_django():
    script = "import sys, config.cli, projects.runner.child; sys.exit('django' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
