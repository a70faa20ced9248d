"""The people of the benchmark, and their project."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import requests

from tests.support.deployments import Api, Embedded, Production
from tests.support.problems import case

Portal = Embedded | Production


@dataclass
class Team:
    portal: Portal
    tokens: list[str]
    session_key: str
    project: int
    system: int

    def api(self, person: int = 0) -> Api:
        return Api(self.portal.url, self.tokens[person])

    def reader(self) -> requests.Session:
        """The first person, for pages and for the API alike."""
        session = requests.Session()
        session.trust_env = False
        session.cookies["sessionid"] = self.session_key
        session.headers["Authorization"] = f"Bearer {self.tokens[0]}"
        return session

    def paths(self, run: int) -> list[str]:
        """The pages and lists whose cost could grow with the number of runs."""
        project, system = self.project, self.system
        pages = in_portal(self.portal, f"page_paths({project}, {system}, {run})")
        lists = [
            "runs/",
            "runs/?ordering=failure_probability",
            f"runs/?project={project}&state=succeeded&page=last",
            f"runs/{run}/",
            f"systems/{system}/runs/",
            f"projects/{project}/systems/",
            f"projects/{project}/activity/",
        ]
        return [*pages, *(f"/api/v1/{path}" for path in lists)]


def make_team(portal: Portal, size: int) -> Team:
    people = in_portal(portal, f"make_people({size})")
    api = Api(portal.url, people["tokens"][0])
    system = api.create(f"projects/{people['project']}/systems/", case("hybrid-50"))
    return Team(portal, system=system, **people)


def in_portal(portal: Portal, call: str) -> Any:
    """Call a function of `fixtures` in a process that has the portal's database."""
    script = (
        f"import json; from benchmarks.load import fixtures; print(json.dumps(fixtures.{call}))"
    )
    root = str(Path(__file__).resolve().parents[2])
    done = portal.command("shell", "--pythonpath", root, "--no-imports", "-c", script)
    return json.loads(done.stdout)
