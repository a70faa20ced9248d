"""What each release stored opens whole, on SQLite and PostgreSQL. record.py makes the samples."""

import gzip
import json
import re
import shutil
import tarfile
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
import requests
from allauth.mfa.totp.internal import auth as totp

from tests.conftest import require
from tests.releases.record import PASSWORD, TOTP_SECRET
from tests.support.deployments import Api, Embedded, Production
from tests.support.servers import PostgresServer, postgres_folder

HERE = Path(__file__).parent
RELEASES = sorted(path.parent for path in HERE.glob("*/ninefold.backup"))
NEXT_RELEASE = {
    "DJANGO_SETTINGS_MODULE": "tests.support.next_release",
    "PYTHONPATH": str(HERE.parents[1]),
}
# The records were made without AVX-512, under which NumPy rounds a last digit otherwise.
AS_RECORDED = {"NPY_DISABLE_CPU_FEATURES": "X86_V4 AVX512_ICL AVX512_SPR"}
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def within(now, then):
    """`now`, without the keys that were added after `then`."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: within(now[key], then[key]) for key in now if key in then}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(within, now, then))
    return now


def as_judged_today(answer):
    """The record's only later edit is a new name, which put runs out of date in 0.1.0."""
    return answer | {key: False for key in ("out_of_date", "changed_since_review") if key in answer}


def sign_in(portal, name):
    def submit(page, **fields):
        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', page.text)[1]
        return browser.post(page.url, {"csrfmiddlewaretoken": token, **fields})

    browser = requests.Session()
    browser.trust_env = False
    page = submit(browser.get(f"{portal.url}/accounts/login/"), login=name, password=PASSWORD)
    if name == "second-factor":
        assert "2fa" in page.url
        code = totp.format_hotp_value(totp.hotp_value(TOTP_SECRET, int(time.time()) // 30))
        page = submit(page, code=code)
    assert page.url == f"{portal.url}/"
    return browser


def check_everything(portal, release):
    record = json.loads(
        gzip.decompress((release / "answers.json.gz").read_bytes()), object_hook=as_judged_today
    )
    api = Api(portal.url, record["token"])
    for path, then in record["answers"].items():
        assert within(api.get(path).json(), then) == then, path

    sign_in(portal, "second-factor")
    browser = sign_in(portal, "editor")
    for path in filter(re.compile(r"(systems|runs)/\d+/").fullmatch, record["answers"]):
        assert browser.get(f"{portal.url}/{path}").status_code == 200, path
    assert (
        api.await_run(api.start(1))["result"]["design"]
        == api.get("runs/1/").json()["result"]["design"]
    )


@pytest.fixture(scope="module")
def postgres():
    require(postgres_folder(), "PostgreSQL")
    with PostgresServer() as server:
        yield server


@pytest.fixture(params=["sqlite", "postgresql"])
def unstarted(request, tmp_path):
    if request.param == "sqlite":
        return Embedded(tmp_path)
    return Production(tmp_path, request.getfixturevalue("postgres"), SimpleNamespace(url=""))


@each_release
def test_a_data_folder_opens(release, tmp_path):
    with tarfile.open(release / "data.tar.gz") as archive:
        archive.extractall(tmp_path, filter="data")
    with Embedded(tmp_path, AS_RECORDED) as portal:
        check_everything(portal, release)


@each_release
@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_a_backup_opens(release, database, request, tmp_path):
    portal = Embedded(tmp_path, AS_RECORDED)
    if database == "postgresql":
        portal.environment["DATABASE_URL"] = request.getfixturevalue("postgres").create_database()
    portal.command("restore", release / "ninefold.backup")
    with portal:
        check_everything(portal, release)


def test_a_backup_is_migrated_all_or_nothing_and_never_goes_back(unstarted, tmp_path):
    portal, this_release = unstarted, dict(unstarted.environment)
    shutil.copy(RELEASES[0] / "ninefold.backup", tmp_path / "old")

    portal.environment |= {**NEXT_RELEASE, "FAIL_MIGRATION": "1"}
    assert "The migration failed" in portal.command("restore", "old", check=False).stderr
    assert portal.query("SELECT shouted FROM projects_project") == []
    assert portal.query("SELECT * FROM projects_user") == []

    del portal.environment["FAIL_MIGRATION"]
    portal.command("restore", "old")
    assert portal.query("SELECT shouted FROM projects_project") == [("STATION D'ÉPURATION 水",)]
    portal.command("backup", "later")

    portal.environment = this_release
    for command in (["migrate"], ["serve", "--port", "0"], ["sweeper"], ["backup", "again"]):
        assert "belongs to a later release" in portal.command(*command, check=False).stderr
    (tmp_path / "elsewhere").mkdir()
    refusal = Embedded(tmp_path / "elsewhere").command("restore", "../later", check=False)
    assert "a later one with the migration projects.9999_next" in refusal.stderr
