"""One deployment of each kind for each file. A test leaves it working for the next."""

import shutil

import pytest

from tests.conftest import require
from tests.support.deployments import Embedded, Production
from tests.support.servers import PostgresServer, RedisServer, postgres_folder

IMPATIENT = {
    "NINEFOLD_SILENCE_SECONDS": "4",
    "NINEFOLD_GRACE_SECONDS": "3",
    "NINEFOLD_SOLVER_MEMORY_MB": "350",
}


@pytest.fixture(scope="module")
def embedded(tmp_path_factory):
    with Embedded(tmp_path_factory.mktemp("embedded"), IMPATIENT) as deployment:
        deployment.api = deployment.api_for("ada")
        yield deployment


@pytest.fixture(scope="module")
def empty_production(tmp_path_factory):
    require(postgres_folder(), "PostgreSQL")
    require(shutil.which("redis-server"), "Redis")
    with (
        PostgresServer() as postgres,
        RedisServer() as redis,
        Production(tmp_path_factory.mktemp("production"), postgres, redis, IMPATIENT) as deployment,
    ):
        yield deployment


@pytest.fixture(scope="module")
def production(empty_production):
    empty_production.api = empty_production.api_for("ada")
    return empty_production


@pytest.fixture(scope="module", params=["embedded", "production"])
def portal(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(autouse=True)
def show_the_log(request):
    """pytest prints it if the test fails."""
    names = {"embedded", "production", "portal"} & set(request.fixturenames)
    deployments = [request.getfixturevalue(name) for name in names]
    starts = [len(deployment.log) for deployment in deployments]
    yield
    for deployment, start in zip(deployments, starts, strict=True):
        lines = deployment.log[start:].splitlines()
        print("\n".join(line for line in lines if " GET /api/v1/runs/" not in line))
