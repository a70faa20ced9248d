"""Ninefold installed outside the checkout, with only the packages that it declares."""

import json
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from tests.conftest import require
from tests.support.deployments import Embedded, clean_environment
from tests.support.problems import CASES, HYBRID_50_RELIABILITY

ROOT = Path(__file__).resolve().parents[2]
PACKAGES = ("config", "docs", "projects", "solvers", "templates")
# Nothing is downloaded: the build and the dependencies come from the tests' own environment.
OFFLINE = ("--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir")


def run(*command, cwd):
    subprocess.run(command, cwd=cwd, env=clean_environment(), check=True)


def pip(*arguments, cwd):
    run(sys.executable, "-m", "pip", *arguments, *OFFLINE, cwd=cwd)


def declared(name, extras, seen):
    """The names of all that a distribution requires, at any depth."""
    for needed in map(Requirement, metadata.requires(name) or ()):
        marker = needed.marker
        applies = not marker or any(marker.evaluate({"extra": extra}) for extra in ("", *extras))
        if applies and (key := (needed.name, *sorted(needed.extras))) not in seen:
            seen.add(key)
            declared(needed.name, needed.extras, seen)
    return {key[0] for key in seen}


def link_dependencies(site_packages):
    for distribution in map(metadata.distribution, declared("ninefold", (), set())):
        for top in {file.parts[0] for file in distribution.files} - {"..", "__pycache__"}:
            if not (site_packages / top).exists():
                (site_packages / top).symlink_to(distribution.locate_file(top))


@pytest.fixture
def source(tmp_path):
    folder = tmp_path / "source"
    for name in PACKAGES:
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", "manage.py", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    return folder


def as_wheel(source):
    pip("wheel", ".", "--wheel-dir", "dist", cwd=source)
    return str(next((source / "dist").glob("*.whl")))


def as_git_url(source):
    require(shutil.which("git"), "git")
    author = ("-c", "user.name=Test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=0")
    for arguments in (("init", "-q"), ("add", "."), (*author, "commit", "-qm", "All")):
        run("git", *arguments, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [as_wheel, as_git_url])
def test_solve_and_serve_work_from_an_installation(package, source, tmp_path):
    home = tmp_path / "environment"
    venv.create(home, symlinks=True)
    site_packages = Path(sysconfig.get_path("purelib", "venv", {"base": home}))
    shipped = {p.relative_to(source) for n in PACKAGES for p in (source / n).rglob("*.*")}
    pip("install", "--ignore-installed", "--prefix", home, package(source), cwd=tmp_path)
    shutil.rmtree(source)
    link_dependencies(site_packages)
    assert {path for path in shipped if not (site_packages / path).exists()} == set()

    with Embedded(tmp_path, program=[home / "bin/python", home / "bin/ninefold"]) as portal:
        solved = portal.command("solve", CASES / "hybrid-50.json", "--json").stdout
        assert json.loads(solved)["reliability"] == pytest.approx(HYBRID_50_RELIABILITY, abs=5e-11)

        page = portal.get(portal.first_account_link().removeprefix(portal.url)).text
        assets = re.findall(r'"(/static/[^"#]+)', page + portal.get("/api/v1/docs/").text)
        assert len(assets) > 5
        assert {portal.get(asset).status_code for asset in assets} == {200}

        api = portal.api_for("ada")
        run = api.await_run(api.start(api.add_system(api.get("examples/").json()["hybrid-50"])))
        assert run["status"] == "optimal"
