"""From submitting `hybrid-50` to holding its result, with nothing else going on."""

import statistics
import time

from benchmarks.load.figures import Figure, duration
from benchmarks.load.team import Team
from tests.support.deployments import Api

TARGET_SECONDS = 0.5
WARM_UPS = 4


def measure(team: Team, samples: int) -> list[Figure]:
    api = team.api()
    seconds = [_round_trip(api, team.system) for _ in range(WARM_UPS + samples)][WARM_UPS:]
    name = "Idle: `hybrid-50` from submit to result, median"
    return [duration(name, statistics.median(seconds), TARGET_SECONDS)]


def _round_trip(api: Api, system: int) -> float:
    # Long enough for the workers to go back to waiting for a message.
    time.sleep(0.2)
    began = time.perf_counter()
    run = api.await_run(api.start(system))
    seconds = time.perf_counter() - began
    if run["status"] != "optimal":
        raise RuntimeError(f"The run did not prove the optimum: {run['error']}")
    return seconds
