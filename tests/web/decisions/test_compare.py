from projects.services.runs import actions
from projects.services.systems import saving
from projects.services.teams import projects
from tests.support.cast import cooling_loop, signed_in
from tests.support.decisions import kept, solved, text_of


def test_figures_dominance_and_allocations(client, cast, run):
    wasteful = kept(cast.system, cast.editor, 1, 4, "Wasteful")
    same_valves = kept(cast.system, cast.editor, 1, 2, "Lean")
    figures = text_of(client.get(f"/compare/?ids={run.pk},{wasteful.pk}"), "figures")
    assert "Meets requirements Dominated by 1" in figures
    assert "Failure probability 0.0496 0.10144 +105% cost 30 of 30 30 of 30 same" in figures
    response = client.get(f"/compare/?ids={run.pk},{same_valves.pk}&baseline={same_valves.pk}")
    assert "cost 30 of 30 +10 20 of 30" in text_of(response, "figures")
    assert "Dominated" not in text_of(response, "figures")
    built = text_of(response, "allocations")
    assert built.endswith("Pump Differs: 2 × P-100 Active 1 × P-100 Single unit")
    assert "all are designs for the same inputs" in text_of(response, "inputs")


def test_across_systems_the_inputs_that_differ_are_listed(client, cast, run):
    document = cooling_loop() | {"mission_hours": 10}
    document["subsystems"][0]["parts"][0]["reliability"] = 0.95
    document["subsystems"][1]["name"] = "Gate"
    response = client.get(f"/compare/?ids={run.pk},{solved(cast, document).pk}")
    assert "Pump › P-100 Reliability 0.9 0.95" in text_of(response, "inputs")
    assert "Not in this system" in text_of(response, "allocations")
    assert "different mission times" in text_of(response)


def test_ticks_become_one_link_that_opens_for_members_only(client, cast, run):
    other = kept(cast.system, cast.editor, 1, 1)
    link = client.get("/compare/", {"ids": [run.pk, other.pk]}).url
    assert link == f"/compare/?ids={run.pk},{other.pk}"
    assert signed_in(cast.viewer).get(link).context["link"] == f"http://testserver{link}"
    for path in (link, link.replace("compare/", "compare.csv")):
        assert signed_in(cast.outsider).get(path).status_code == 404


def test_the_picker_offers_only_what_the_reader_may_see(client, cast, run):
    secret = projects.create_project(cast.outsider, "Elsewhere")
    actions.start_run(saving.create_system(secret, cast.outsider, cooling_loop()), cast.outsider)
    other = solved(cast, cooling_loop())
    for query in (f"ids={run.pk}", f"ids={run.pk}&q=cooling"):
        assert client.get(f"/compare/?{query}").context["candidates"] == [other]


def test_what_cannot_be_compared_is_left_out_with_a_reason(client, cast, run):
    none = actions.start_run(cast.system, cast.editor, overrides={"limits": {"cost": 1}})
    response = client.get(f"/compare/?ids={run.pk},{none.pk},x,{run.pk}.1,{'9' * 30}")
    assert len(response.context["designs"]) == 1
    assert f"Run {none.number} has no design." in text_of(response)
    seven = ",".join(str(kept(cast.system, cast.editor, 1, n).pk) for n in range(1, 8))
    response = client.get(f"/compare/?ids={seven}")
    assert (len(response.context["columns"]), "up to 6" in text_of(response)) == (6, True)


def test_the_comparison_as_csv(client, cast, run):
    other = kept(cast.system, cast.editor, 1, 1, "Bare")
    lines = client.get(f"/compare.csv?ids={run.pk},{other.pk}").content.decode().splitlines()
    assert lines[0].endswith("Cooling loop: Bare")
    assert any(line.endswith(",30,15") for line in lines)
