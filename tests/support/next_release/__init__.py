"""Settings for a release that is one migration ahead of this one."""

from config.settings import *  # noqa: F403

MIGRATION_MODULES = {"projects": "tests.support.next_release.migrations"}
