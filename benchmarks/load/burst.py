"""Many clients submit runs at once, while others read."""

import itertools
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import requests

from benchmarks.load.figures import Figure, duration, none_of, percentile
from benchmarks.load.team import Team
from tests.support.problems import HYBRID_50_RELIABILITY

LONGEST_SECONDS = 900
# Every tenth request is sent twice, as a client that lost the reply would.
REPEAT_EVERY = 10
READER_PAUSE_SECONDS = 0.1


@dataclass
class Tally:
    accepted: list[int] = field(default_factory=list)
    submit_seconds: list[float] = field(default_factory=list)
    statuses: list[int] = field(default_factory=list)
    done: threading.Event = field(default_factory=threading.Event)

    def send(self, session: requests.Session, method: str, path: str, **options: Any) -> Any:
        """The reply, if it is a good one. A broken connection counts as status 0."""
        try:
            reply = session.request(method, path, allow_redirects=False, **options)
        except requests.RequestException:
            self.statuses.append(0)
            return None
        self.statuses.append(reply.status_code)
        return reply if reply.ok else None


def measure(team: Team, runs: int, readers: int) -> list[Figure]:
    ((last_before,),) = team.portal.query("SELECT max(id) FROM projects_run")
    tally, clients, paths = Tally(), len(team.tokens), team.paths(last_before)
    began = time.perf_counter()
    with ThreadPoolExecutor(clients + readers) as pool:
        reading = [pool.submit(_read, team, tally, paths[n:] + paths[:n]) for n in range(readers)]
        try:
            shares = [range(person, runs, clients) for person in range(clients)]
            list(pool.map(lambda share: _submit(team, tally, share), shares))
            while _unfinished(team) and time.perf_counter() - began < LONGEST_SECONDS:
                time.sleep(0.25)
        finally:
            tally.done.set()
        seconds = time.perf_counter() - began
        for reader in reading:
            reader.result()

    stored = team.portal.query(
        "SELECT id, reliability, attempt, "
        "(SELECT count(*) FROM projects_runresult WHERE run_id = id) "
        f"FROM projects_run WHERE id > {last_before}"
    )
    solved = {
        run
        for run, reliability, _, results in stored
        if results == 1 and abs(reliability - HYBRID_50_RELIABILITY) < 1e-10
    }
    doubled = max(0, len(stored) - runs) + sum(attempt > 1 for _, _, attempt, _ in stored)
    return [
        Figure(f"Burst: {clients} clients submit {runs:,} runs; all solved in", f"{seconds:.1f} s"),
        none_of(
            "Burst: runs lost, or with a wrong result", runs - len(solved & set(tally.accepted))
        ),
        none_of("Burst: runs doubled or solved twice", doubled),
        Figure(f"Burst: requests, with {readers} readers", f"{len(tally.statuses):,}"),
        none_of("Burst: replies other than 2xx", sum(s // 100 != 2 for s in tally.statuses)),
        duration("Burst: submitting, 95th percentile", percentile(tally.submit_seconds, 95)),
    ]


def _submit(team: Team, tally: Tally, share: range) -> None:
    api = team.api(share.start)
    for number in share:
        headers = {"Idempotency-Key": f"burst-{number}"}
        for _ in range(2 if number % REPEAT_EVERY == 0 else 1):
            began = time.perf_counter()
            if reply := tally.send(api, "POST", f"systems/{team.system}/runs/", headers=headers):
                tally.accepted.append(reply.json()["id"])
            tally.submit_seconds.append(time.perf_counter() - began)


def _read(team: Team, tally: Tally, paths: list[str]) -> None:
    session = team.reader()
    for path in itertools.cycle(paths):
        if tally.done.wait(READER_PAUSE_SECONDS):
            return
        tally.send(session, "GET", team.portal.url + path, timeout=60)


def _unfinished(team: Team) -> int:
    active = "SELECT count(*) FROM projects_run WHERE state IN ('queued', 'running')"
    return int(team.portal.query(active)[0][0])
