"""Refusals. tests/processes/test_backup.py has the round trip."""

import gzip
import os
from importlib.metadata import version

import pytest

from projects.models import Project, User
from projects.services import backups
from projects.services.common.errors import Refused


@pytest.fixture
def backup(transactional_db, cast, tmp_path):
    backups.write_backup(tmp_path / "backup")
    return tmp_path / "backup"


@pytest.fixture
def emptied(backup):
    Project.objects.all().delete()
    User.objects.all().delete()


def test_a_database_with_accounts_is_never_overwritten(backup):
    with pytest.raises(Refused, match="already has accounts"):
        backups.restore_backup(backup)


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[:-20],
        lambda data: b"",
        lambda data: b"Text",
        lambda _: gzip.compress(b"[]"),
    ],
)
def test_a_damaged_file_restores_nothing(backup, emptied, damage):
    backup.write_bytes(damage(backup.read_bytes()))
    with pytest.raises(Refused, match="not a whole Ninefold backup"):
        backups.restore_backup(backup)
    assert not User.objects.exists()


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("projects.0", "projects.9", "the migration projects.9"),
        ('"auth.0', '"auth.9', "the migration auth.9"),
        (f'"version": "{version("ninefold")}"', '"version": "10.0"', "10.0, which is later"),
    ],
)
def test_a_backup_of_a_later_release_is_refused(backup, emptied, old, new, reason):
    text = gzip.decompress(backup.read_bytes()).replace(old.encode(), new.encode(), 1)
    backup.write_bytes(gzip.compress(text))
    with pytest.raises(Refused, match=reason):
        backups.restore_backup(backup)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b'"projects.project"', b'"projects.nothing"'),
        (b'"username"', b'"nickname"'),
        (b'"project": ', b'"project": 99'),
        (b'"created_at": "2', b'"created_at": "x'),
    ],
)
def test_a_damaged_row_restores_nothing(backup, emptied, old, new):
    backup.write_bytes(gzip.compress(gzip.decompress(backup.read_bytes()).replace(old, new)))
    with pytest.raises(Refused, match="not a whole Ninefold backup"):
        backups.restore_backup(backup)
    assert not User.objects.exists()


def test_a_backup_that_fails_leaves_the_older_file(backup, monkeypatch):
    def disk_full():
        raise OSError("No space left on device")

    before = backup.read_bytes()
    monkeypatch.setattr(backups, "_rows", disk_full)
    with pytest.raises(OSError, match="No space"):
        backups.write_backup(backup)
    assert (backup.read_bytes(), list(backup.parent.iterdir())) == (before, [backup])


def test_a_link_is_followed_and_stays_a_link(backup):
    link = backup.with_name("latest")
    link.symlink_to(backup.name)
    backup.write_text("Older")
    backups.write_backup(link)
    assert link.is_symlink()
    assert b"Cooling loop" in gzip.decompress(backup.read_bytes())


def test_only_a_file_is_replaced_and_never_the_portals_own(backup, settings):
    os.mkfifo(pipe := backup.with_name("pipe"))
    for path in (pipe, backup.parent, settings.NINEFOLD_DATA_DIR / "secret_key"):
        with pytest.raises(Refused, match="Cannot write"):
            backups.write_backup(path)
    assert pipe.is_fifo()
