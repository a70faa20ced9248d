"""A fixed cast for tests of pages and services: one project, and a person in each role."""

from dataclasses import dataclass

import pytest
from django.test import Client

from projects.models import Project, System, User
from projects.services.systems.saving import create_system
from projects.services.teams.members import add_member
from projects.services.teams.projects import create_project
from tests.support.problems import case as case

PASSWORD = "correct horse battery"


def cooling_loop():
    """Bare: R = 0.9 × 0.8 = 0.72 at cost 15. Best: two of each, R = 0.99 × 0.96 at cost 30."""
    return {
        "name": "Cooling loop",
        "limits": {"cost": 30},
        "subsystems": [
            {
                "name": "Pump",
                "parts": [{"name": "P-100", "reliability": 0.9, "uses": {"cost": 10}}],
            },
            {"name": "Valve", "parts": [{"name": "V-1", "reliability": 0.8, "uses": {"cost": 5}}]},
        ],
    }


def person(name):
    return User.objects.create_user(name, password=PASSWORD)


def signed_in(user, **options):
    client = Client(**options)
    client.force_login(user)
    return client


@dataclass
class Cast:
    owner: User
    editor: User
    viewer: User
    outsider: User
    project: Project
    system: System

    def document(self):
        self.system.refresh_from_db()
        return self.system.current.document


@pytest.fixture
def cast(db):
    owner, editor, viewer, outsider = map(person, ["olive", "eddie", "vera", "otto"])
    project = create_project(owner, "Plant")
    add_member(project, owner, editor, "editor")
    add_member(project, owner, viewer, "viewer")
    return Cast(
        owner, editor, viewer, outsider, project, create_system(project, owner, cooling_loop())
    )


def _member_of_the_cast(name):
    return pytest.fixture(name=name)(lambda cast: getattr(cast, name))


# Each is also a fixture of its own.
owner, editor, viewer, outsider, project, system = map(_member_of_the_cast, Cast.__annotations__)
