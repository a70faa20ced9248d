"""Work whose cost the user chooses is refused early, or done in a real capped process."""

import difflib
import os
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.urls import reverse

import solvers
from projects.services.common import capped, evaluating
from projects.services.common.errors import Busy, TooMuchWork
from projects.services.documents.diff import diff_documents
from projects.services.systems import imports
from projects.services.systems.saving import create_system
from solvers.base.errors import suggestion
from solvers.formats.questions import Answers
from solvers.formats.settings import Settings
from tests.support.api import client_for
from tests.support.cast import signed_in
from tests.support.servers import wait_until

WEARING = {"name": "P", "weibull": {"shape": 0.3, "scale_hours": 1}, "uses": {"cost": 1}}
AGEING_SPARES = {
    "mission_hours": 1000,
    "limits": {"cost": 10_000},
    "subsystems": [
        {"name": f"S{n}", "schemes": [{"type": "cold_standby"}], "parts": [WEARING]}
        for n in range(5)
    ],
}


def call(function, *arguments):
    return capped.capped(function, *arguments, heavy=True, otherwise="Do it by hand.")


def test_a_huge_lp_file_is_refused_with_a_way_forward(cast):
    parts = [{"name": f"P{n}", "reliability": 0.9, "uses": {"cost": n + 1}} for n in range(8)]
    mixable = {"mixing": True, "max_units": 12, "parts": parts}
    subsystems = [{"name": f"S{n}", **mixable} for n in range(6)]
    system = create_system(
        cast.project, cast.owner, {"limits": {"cost": 99}, "subsystems": subsystems}
    )
    reply = client_for(cast.viewer).get(f"systems/{system.pk}/export/?format=lp")
    assert reply.status_code == 409
    assert "755,814 options" in reply.json()["detail"]
    assert "ninefold export" in reply.json()["detail"]


def test_the_work_is_done_elsewhere_and_its_faults_come_back_whole():
    assert call(os.getpid) != os.getpid()
    with pytest.raises(solvers.ProblemError) as refusal:
        call(solvers.load_problem, {"subsystems": 5})
    assert refusal.value.faults[0].path == ("subsystems",)


def test_a_large_file_is_read_there_to_the_same_problem():
    text = b"Subsystem,Part,Reliability,Cost\nPump,P-1,0.9,5\n"
    small, large = (
        imports.read(content, "parts.csv", Answers(), Settings(), None)
        for content in (text, text + b"\n" * imports.LIGHT_TEXT_BYTES)
    )
    assert small.problem is not None
    assert large.problem == small.problem


def test_a_heavy_design_gets_the_same_result_there():
    problem = solvers.load_problem(AGEING_SPARES | {"mission_hours": 0.01})
    design = [{"subsystem": f"S{n}", "units": 2} for n in range(5)]
    assert evaluating.is_heavy(problem, design)
    assert (
        evaluating.evaluate(problem, design)["design"]
        == (solvers.evaluate(problem, design).to_dict()["design"])
    )


def test_a_third_request_is_turned_away_and_holds_no_thread():
    with ThreadPoolExecutor(2) as pool, capped.process.turn:
        waiting = [pool.submit(call, abs, -1) for _ in range(2)]
        wait_until(lambda: capped.process.places._value == 0, "both to be in line")
        with pytest.raises(Busy):
            call(abs, -1)
        capped.process.turn.release()
        assert [future.result() for future in waiting] == [1, 1]
        capped.process.turn.acquire()


def test_a_design_that_takes_too_long_is_refused_but_may_be_a_run(cast, settings, no_worker):
    settings.NINEFOLD_REQUEST_SECONDS = 0.2
    system = create_system(cast.project, cast.owner, AGEING_SPARES)
    body = {"design": [{"subsystem": f"S{n}", "units": 1000} for n in range(5)]}
    reply = client_for(cast.viewer).post(f"systems/{system.pk}/evaluate/", body)
    assert reply.status_code == 409
    assert "more than the 0.2 s" in reply.json()["detail"]
    as_a_run = client_for(cast.editor).post(f"systems/{system.pk}/alternatives/", body)
    assert as_a_run.status_code == 202


def test_memory_is_capped(settings):
    settings.NINEFOLD_REQUEST_MEMORY_MB = 1
    capped.process.end()
    try:
        with pytest.raises(TooMuchWork, match=r"1 MB of memory.*Do it by hand"):
            call(time.sleep, 30)
    finally:
        capped.process.end()


def test_a_page_shows_the_refusal(cast, monkeypatch):
    def refuse(*_):
        raise TooMuchWork("Too much <b>work")

    monkeypatch.setattr(evaluating, "evaluate", refuse)
    page = signed_in(cast.viewer).get(reverse("system_design", args=[cast.system.pk]))
    assert (page.status_code, "Too much &lt;b&gt;work" in page.text) == (409, True)


def test_the_worst_reordering_is_compared_at_the_largest_size():
    old = [{"name": str(n)} for n in range(20_000)]
    swapped = [old[n ^ 1] for n in range(20_000)]
    assert len(diff_documents({"subsystems": old}, {"subsystems": swapped})) == 10_000


def test_a_wrong_name_among_thousands_is_compared_with_few_and_still_gets_a_hint(monkeypatch):
    compared, compare = [], difflib.get_close_matches
    monkeypatch.setattr(
        difflib,
        "get_close_matches",
        lambda word, names, **options: compared.extend(names) or compare(word, names, **options),
    )
    assert '"Pump 12345"' in suggestion("Pump 12345x", (f"Pump {n}" for n in range(20_000)))
    assert len(compared) == 10
