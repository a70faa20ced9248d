"""docs/api.md is run, block by block, and held against the routes."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from projects.api.about import openapi_schema
from projects.api.errors import CODES
from projects.models import System
from projects.services.accounts.tokens import create_token
from tests.conftest import require
from tests.support.deployments import clean_environment

DOCS = Path(__file__).resolve().parents[2] / "docs"
PAGE = (DOCS / "api.md").read_text("utf-8")


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)


def promised_output(code):
    return re.findall(r"^# (.*)", code, re.MULTILINE)


@pytest.fixture
def run(live_server, outsider, tmp_path):
    environment = clean_environment() | {
        "NINEFOLD_URL": live_server.url,
        "NINEFOLD_TOKEN": create_token(outsider, "Docs")[1],
        "no_proxy": "*",
    }

    def run(*command):
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=120
        )

    return run


def test_the_examples_print_what_they_promise_and_the_gate_can_fail(run):
    require(shutil.which("curl") and shutil.which("jq"), "curl or jq")
    script = "\n".join(blocks("sh"))
    done = run("bash", "-euo", "pipefail", "-c", script)
    assert (done.stderr, done.stdout.splitlines()) == ("", promised_output(script))

    edit, gate = blocks("python")
    done = run(sys.executable, "-c", edit)
    assert (done.stderr, done.stdout.splitlines()) == ("", promised_output(edit))

    # The best design within the file's limit has R = 0.992 × 0.9975 × 0.99 = 0.9796248 exactly.
    system = str(System.objects.latest("pk").pk)
    met = run(sys.executable, "-c", gate, system, "cooling.json", "0.9796248")
    assert (met.returncode, met.stdout) == (0, "Target 0.9796248 is met at cost 30.\n")
    missed = run(sys.executable, "-c", gate, system, "cooling.json", "0.9796249")
    assert (missed.returncode, missed.stderr) == (1, "")
    assert missed.stdout.startswith("Target 0.9796249 is missed.")
    assert run(sys.executable, "-c", gate, "0", "cooling.json", "0.9").returncode == 2


def test_the_error_shown_is_the_error_sent(api, system):
    (shown,) = map(json.loads, blocks("json"))
    headers = {"X-Request-ID": shown["request_id"]}
    assert api.post(f"systems/{system.pk}/runs/", {"time_limt": 5}, headers=headers).json() == shown


def test_every_route_and_error_code_is_in_the_docs():
    manual = "".join(page.read_text("utf-8") for page in DOCS.glob("*.md"))
    routes = [path.removeprefix("/api/v1/") for path in openapi_schema()["paths"]]
    assert [route for route in routes if route not in manual] == []
    assert [code for code in CODES.values() if f"`{code}`" not in PAGE] == []
