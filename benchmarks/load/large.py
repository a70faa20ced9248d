"""Editing and reading a system of 2,000 subsystems."""

import json
import random
import re
import time
from html import unescape
from typing import Any

import requests

from benchmarks.load.figures import Figure, duration, percentile
from benchmarks.load.reading import WARM_UPS, time_page
from benchmarks.load.team import Team

SUBSYSTEMS = 2000
TARGET_SECONDS = 0.3


def large_system() -> dict[str, Any]:
    rng = random.Random(0)

    def subsystem(number: int) -> dict[str, Any]:
        uses = {"cost": rng.randint(10, 500), "weight": rng.randint(1, 40)}
        part = {"name": f"P{number}", "mtbf_hours": rng.randint(10**5, 10**7), "uses": uses}
        return {"name": f"S{number}", "max_units": 4, "parts": [part]}

    return {
        "name": "Large",
        "mission_hours": 8760,
        "limits": {"cost": 500 * SUBSYSTEMS},
        "subsystems": [subsystem(number) for number in range(SUBSYSTEMS)],
    }


def measure(team: Team, samples: int) -> list[Figure]:
    api, session = team.api(), team.reader()
    system = api.create(f"projects/{team.project}/systems/", large_system())
    saves = _saves(session, f"{team.portal.url}/systems/{system}/", WARM_UPS + samples)
    runs = [api.start(system) for _ in range(2)]
    for run in runs:
        api.await_run(run)
    url = f"{team.portal.url}/runs/{runs[-1]}/"
    pages = [time_page(session, url) for _ in range(WARM_UPS + samples)]
    size = f"{SUBSYSTEMS:,} subsystems"
    timed = {"saving a cell": saves, "result page": pages}
    return [
        *(
            duration(f"{size}: {what}, median", percentile(of[WARM_UPS:], 50), TARGET_SECONDS)
            for what, of in timed.items()
        ),
        duration(f"{size}: result page, first view", pages[0]),
    ]


def _saves(session: requests.Session, page: str, count: int) -> list[float]:
    """As the grid's script sends them."""
    (start,) = re.findall('data-start="([^"]*)"', session.get(page, timeout=60).text)
    entries, seconds = json.loads(unescape(start)), []
    headers = {"X-CSRFToken": session.cookies["csrftoken"] or ""}
    for step in range(count):
        entries["rows"][0]["typed"] = {"use:cost": str(600 + step)}
        began = time.perf_counter()
        reply = session.post(f"{page}grid/", json=entries, headers=headers, timeout=60)
        seconds.append(time.perf_counter() - began)
        reply.raise_for_status()
        answers = reply.json()["rows"]
        if answers[entries["rows"][0]["id"]]["cells"]["use:cost"] != str(600 + step):
            raise RuntimeError("The cell was not saved.")
        for row in entries["rows"]:
            row["tools"] = answers[row["id"]].get("tools") or row["tools"]
    return seconds
