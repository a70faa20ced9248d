"""Record what a release stores: `python -m tests.releases.record CHECKOUT_OF_THAT_RELEASE`.

The release's own code fills a portal. Its data folder, its backup, its API's answers and its Python
names go into a folder here, and the tests beside this file hold every later release to them.
"""

import gzip
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import tomllib
from pathlib import Path

from tests.support.deployments import Api, Embedded
from tests.support.problems import case

PASSWORD = "a phrase that only tests know"
TOTP_SECRET = "JBSWY3DPEHPK3PXP"
SECOND_FACTOR = f"""
from allauth.mfa.totp.internal.auth import TOTP
TOTP.activate(User.objects.get(username="second-factor"), "{TOTP_SECRET}")
"""
ANALYSES = ("frontier", "next_best", "sensitivity", "levers", "methods", "life")
OF_A_SYSTEM = ("", "subsystems/", "revisions/", "revisions/1/", "comments/", "sweeps/", "trend/")


def fill(portal):
    for name in ("owner", "editor", "second-factor"):
        portal.command("create_user", name, "--password-stdin", input=PASSWORD)
    portal.command("shell", "--command", SECOND_FACTOR)
    api, editor = (
        Api(portal.url, portal.command("create_token", name).stdout.strip())
        for name in ("owner", "editor")
    )
    project = api.create("projects/", {"name": "Station d'épuration 水"})
    api.create(f"projects/{project}/members/", {"username": "editor", "role": "editor"})
    api.post(f"projects/{project}/invitations/", json={"role": "viewer"}).raise_for_status()
    systems = f"projects/{project}/systems/"

    pumps = api.create(systems, case("pump-station"))
    first = api.await_run(editor.start(pumps, name="First"))["id"]
    for kind in ANALYSES:
        params = {"points": 4} if kind == "frontier" else {}
        api.await_run(api.create(f"runs/{first}/analyses/", {"kind": kind, "params": params}))
    api.await_run(api.create(f"runs/{first + 2}/designs/2/keep/", {"name": "Second best"}))
    review = editor.create(f"runs/{first}/propose/", {})
    api.post(f"reviews/{review}/approve/").raise_for_status()
    editor.create(f"systems/{pumps}/comments/", {"body": "Two lines\nof text"})
    api.put(f"systems/{pumps}/", json={**case("pump-station"), "name": "Pumps"}).raise_for_status()

    for name in ("hybrid-50", "edge-tiny-target", "edge-unreachable", "edge-upgraded-voter"):
        system = api.create(systems, case(name))
        api.await_run(api.start(system))
    stages = api.create(systems, case("three-stage"))
    sweep = api.create(f"systems/{stages}/sweeps/", {"limits": [1, 1e20]})
    for point in api.get(f"sweeps/{sweep}/").json()["points"]:
        api.await_run(point["run"])
    api.create(f"{systems}?unfinished=true", {"name": "Unfinished", "subsystems": []})
    return api


def answers(api):
    paths = ["projects/", "projects/1/members/", "projects/1/activity/", "reviews/", "sweeps/1/"]
    for system in api.get("systems/").json()["results"]:
        paths += [f"systems/{system['id']}/{part}" for part in OF_A_SYSTEM]
    last = max(run["id"] for run in api.get("runs/").json()["results"])
    paths += [f"runs/{run}/" for run in range(1, last + 1)]
    found = {path: api.get(path) for path in paths}
    return {path: reply.json() for path, reply in found.items() if reply.status_code != 405}


def python_names(checkout):
    script = Path(__file__).resolve().with_name("python_names.py")
    settings = {"PYTHONPATH": str(checkout), "DJANGO_SETTINGS_MODULE": "config.settings"}
    return subprocess.check_output([sys.executable, script], env=os.environ | settings)


def main(checkout):
    version = tomllib.loads((checkout / "pyproject.toml").read_text())["project"]["version"]
    target = Path(__file__).parent / version
    target.mkdir(exist_ok=True)
    (target / "python_names.json.gz").write_bytes(gzip.compress(python_names(checkout)))
    with tempfile.TemporaryDirectory() as folder:
        with Embedded(Path(folder), {"PYTHONPATH": str(checkout)}) as portal:
            api = fill(portal)
            record = {"token": api.token, "answers": answers(api)}
            portal.signal()
        (target / "answers.json.gz").write_bytes(gzip.compress(json.dumps(record).encode()))
        portal.command("backup", target.resolve() / "ninefold.backup")
        with tarfile.open(target / "data.tar.gz", "w:gz") as archive:
            archive.add(Path(folder, "data"), "data", filter=without_owner)


def without_owner(entry):
    entry.uid, entry.gid, entry.uname, entry.gname = 0, 0, "", ""
    return entry


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
