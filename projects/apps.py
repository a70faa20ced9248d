from typing import Any

from django.apps import AppConfig
from django.core.management import call_command
from django.db.models.signals import post_migrate


def create_cache_table(using: str, **_: Any) -> None:
    """Sign-in rate limits live in the database cache, so `migrate` must leave it usable."""
    call_command("createcachetable", database=using, verbosity=0)


class ProjectsConfig(AppConfig):
    name = "projects"
    verbose_name = "Ninefold"
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        from projects.services.accounts import audited_signals

        post_migrate.connect(create_cache_table, sender=self)
        audited_signals.connect()
