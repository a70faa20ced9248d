"""Back up a running portal, move it from SQLite to PostgreSQL, and back again."""

import gzip
import json
import signal
import stat

import psycopg
import pytest

from tests.support.deployments import Api, Embedded
from tests.support.problems import case, endless
from tests.support.servers import wait_until

LISTS = ("projects/", "systems/", "runs/", "reviews/", "systems/1/", "runs/1/", "sweeps/1/")
LISTS += ("systems/1/comments/", "systems/1/subsystems/", "projects/1/activity/")
LISTS += ("systems/2/revisions/2/",)


def everything(api):
    return {path: api.get(path).json() for path in LISTS}


def rows(path):
    with gzip.open(path, "rt") as lines:
        return [row for row in map(json.loads, lines) if row.get("model") != "projects.apitoken"]


@pytest.fixture(scope="module")
def original(embedded):
    api = embedded.api
    system = api.add_system({**case("three-stage"), "name": "Pompe à eau 水 \\ ' \u2028"})
    api.await_run(api.start(system))
    api.post(f"reviews/{api.create('runs/1/propose/', {})}/approve/")
    api.create(f"systems/{system}/comments/", {"body": "Two lines\nof text"})
    api.create(f"systems/{system}/sweeps/", {"limits": [1e20]})
    api.await_run(2)
    api.put(f"systems/{api.add_system(endless())}/", json={**endless(), "name": "Edited"})
    assert embedded.query("SELECT 1 FROM projects_revisionbody WHERE base_id IS NOT NULL")
    path = embedded.folder / "ninefold.backup"
    embedded.command("backup", path)
    return path, everything(api)


def test_a_move_to_postgresql_and_back_loses_nothing(
    embedded, original, empty_production, tmp_path
):
    path, before = original
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    empty_production.command("restore", path)
    api = Api(empty_production.url, embedded.api.token)
    assert everything(api) == before

    empty_production.command("backup", tmp_path / "second")
    home_again = Embedded(tmp_path)
    home_again.command("restore", "second")
    home_again.command("backup", "third")
    assert rows(tmp_path / "third") == rows(tmp_path / "second") == rows(path)

    # New rows must not be given the ids of restored ones.
    assert api.await_run(api.start(api.add_system(case("three-stage"))))["status"] == "optimal"


def test_a_run_under_way_at_the_backup_is_solved_after_the_restore(embedded, original, tmp_path):
    run = embedded.api.start(embedded.api.add_system(endless()), method="milp", time_limit=600)
    embedded.api.await_solving(run)
    embedded.command("backup", tmp_path / "backup")
    embedded.api.post(f"runs/{run}/cancel/")
    restored = Embedded(tmp_path, {"NINEFOLD_SILENCE_SECONDS": "2"})
    restored.command("restore", "backup")
    with restored:
        again = Api(restored.url, embedded.api.token).await_run(run, lambda now: now["attempt"] > 1)
    assert again["created_at"] == embedded.api.get(f"runs/{run}/").json()["created_at"]


def test_a_backup_that_is_terminated_leaves_no_draft(empty_production, tmp_path):
    with psycopg.connect(empty_production.environment["DATABASE_URL"]) as database:
        database.execute("LOCK TABLE projects_comment")  # The backup waits here, half written.
        empty_production.spawn("backup", "backup", tmp_path / "backup")
        process = empty_production.processes.pop("backup")
        waiting = "SELECT 1 FROM pg_locks WHERE NOT granted"
        wait_until(lambda: empty_production.query(waiting), "the backup to wait")
        assert len(list(tmp_path.iterdir())) == 1
        process.terminate()
        assert process.wait(30) == 128 + signal.SIGTERM
    assert list(tmp_path.iterdir()) == []
