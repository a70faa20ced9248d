"""Pages and lists with a long history behind them, all of it on one system."""

import sys
import time

import requests

from benchmarks.load.figures import Figure, duration, percentile
from benchmarks.load.team import Team, in_portal

TARGET_SECONDS = 0.2
WARM_UPS = 4


def measure(team: Team, stored: int, samples: int) -> list[Figure]:
    stored = in_portal(team.portal, f"fill_history({stored})")
    ((run,),) = team.portal.query("SELECT min(id) FROM projects_run")
    session, slow_end = team.reader(), {}
    for path in team.paths(run):
        seconds = [time_page(session, team.portal.url + path) for _ in range(WARM_UPS + samples)]
        slow_end[path] = percentile(seconds[WARM_UPS:], 95)
        print(f"  {1000 * slow_end[path]:6.0f} ms  {path}", file=sys.stderr)
    kinds = {
        "page": [s for path, s in slow_end.items() if not path.startswith("/api/")],
        "API call": [s for path, s in slow_end.items() if path.startswith("/api/")],
    }
    return [
        duration(
            f"{stored:,} runs stored: slowest {kind}, 95th percentile", max(of), TARGET_SECONDS
        )
        for kind, of in kinds.items()
    ]


def time_page(session: requests.Session, url: str) -> float:
    began = time.perf_counter()
    reply = session.get(url, allow_redirects=False, timeout=60)
    if reply.status_code != 200:
        raise RuntimeError(f"{url} answered {reply.status_code}.")
    return time.perf_counter() - began
