"""Settings are read once, at import, so each case is a process of its own."""

import json
import re
from pathlib import Path

import pytest

from tests.support.deployments import Embedded

ROOT = Path(__file__).resolve().parents[2]
BEHIND_A_PROXY = {"NINEFOLD_BASE_URL": "https://ninefold.example.com", "NINEFOLD_PROXY_COUNT": "1"}
STATUSES = """
import json
from django.test import Client
from django.urls import reverse

def status(path, host="ninefold.example.com", **headers):
    return Client().get(path, headers={"Host": host, **headers}).status_code

secure = {"X-Forwarded-Proto": "https"}
print(json.dumps({
    "plain": status("/api/v1/"),
    "secure": status("/api/v1/", **secure),
    "other host": status("/api/v1/", "other.example.com", **secure),
    "probe": status("/healthz", "pod-7"),
}))
"""


def statuses(folder, environment):
    done = Embedded(folder, environment).command("shell", "--no-imports", "-c", STATUSES)
    return json.loads(done.stdout)


def test_check_deploy_is_clean(tmp_path):
    done = Embedded(tmp_path, BEHIND_A_PROXY).command(
        "check", "--deploy", "--fail-level", "WARNING"
    )
    assert "no issues (0 silenced)" in done.stdout


def test_https_is_required_and_the_proxy_is_believed(tmp_path):
    found = statuses(tmp_path, BEHIND_A_PROXY)
    assert found == {"plain": 301, "secure": 200, "other host": 400, "probe": 200}


def test_no_proxy_is_believed_unless_one_is_declared(tmp_path):
    assert statuses(tmp_path, {**BEHIND_A_PROXY, "NINEFOLD_PROXY_COUNT": "0"})["secure"] == 301


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "mysql://user:hunter2@localhost/ninefold"),
        ("DATABASE_URL", "postgres://user:hunter2@localhost:port/ninefold"),
        ("REDIS_URL", "localhost:6379"),
        ("NINEFOLD_BASE_URL", "ninefold.example.com"),
        ("REDIS_URL", "redis://:hunter2/x@localhost:6379/0"),
        ("REDIS_URL", "redis://:12/hunter2@localhost:6379/0"),
        ("REDIS_URL", "redis://localhost/first"),
        ("EMAIL_URL", "smtp+tls://user:hunter2/x@localhost:587"),
        ("EMAIL_URL", "smtp://user:25?hunter2@localhost"),
        ("EMAIL_URL", "imap://user:hunter2@localhost"),
        ("DATABASE_URL", "postgres://user:12/hunter2@localhost/ninefold"),
        ("NINEFOLD_BASE_URL", "https://[ninefold"),
        ("NINEFOLD_OPEN_SIGNUP", "ture"),
        ("NINEFOLD_OIDC_CLIENT_SECRET", "hunter2"),
        ("NINEFOLD_PASSWORD_SIGNIN", "false"),
        ("NINEFOLD_METRICS_TOKEN", "hunter2"),
        ("NINEFOLD_DEBUG", "flase"),
        ("NINEFOLD_ALLOWED_HOSTS", "a, https://b"),
        ("NINEFOLD_INVITATION_DAYS", "99999999"),
        ("NINEFOLD_SECRET_KEY_FILE", "hunter2"),
        ("NINEFOLD_MAX_WAITING_RUNS", "many"),
        ("NINEFOLD_LOG_FORMAT", "xml"),
        ("NINEFOLD_TIME_ZONE", "Mars/Olympus"),
        ("NINEFOLD_DATA_DIR", "/dev/null/data"),
    ],
)
def test_a_bad_setting_is_named_in_one_line(tmp_path, name, value):
    done = Embedded(tmp_path, {name: value}).command("check", check=False)
    (line,) = done.stderr.splitlines()
    assert (done.returncode, name in line, "hunter2" in line) == (2, True, False)


def test_secrets_come_from_files_and_host_names_lose_their_spaces(tmp_path):
    secrets = {"NINEFOLD_SECRET_KEY": "$ecret", "EMAIL_URL": "smtp+tls://ada:a%2Fb@mail.test"}
    for name, value in secrets.items():
        (tmp_path / name).write_text(f"{value}\n")
    portal = Embedded(tmp_path, {f"{name}_FILE": name for name in secrets})
    portal.environment["NINEFOLD_ALLOWED_HOSTS"] = "a, b,"
    show = "from django.conf import settings as s; "
    show += "print(s.SECRET_KEY, s.EMAIL_HOST_PASSWORD, s.EMAIL_PORT, s.ALLOWED_HOSTS[3:])"
    assert (
        portal.command("shell", "--no-imports", "-c", show).stdout == "$ecret a/b 587 ['a', 'b']\n"
    )
    portal.environment["EMAIL_URL"] = "smtp://other.test"
    assert "not both" in portal.command("check", check=False).stderr


@pytest.mark.parametrize("command", ["backup file", "create_token ada", "web", "sweeper"])
def test_a_mistyped_data_folder_is_refused_and_not_made(tmp_path, command):
    done = Embedded(tmp_path).command(*command.split(), check=False)
    assert (done.returncode, "there is no database at" in done.stderr) == (1, True)
    assert list(tmp_path.iterdir()) == []


def test_every_variable_is_in_the_docs():
    source = "".join(path.read_text() for path in (ROOT / "config/settings").glob("*.py"))
    variables = set(re.findall(r'"(NINEFOLD_[A-Z_]+|[A-Z]+_URL)"', source))
    manual = (ROOT / "docs/operations.md").read_text("utf-8")
    assert set(re.findall(r"^\| `([A-Z_]+)` \|", manual, re.MULTILINE)) == variables
