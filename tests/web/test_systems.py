import pytest

from projects.models import System
from projects.services.runs import actions
from projects.services.systems import saving
from projects.services.teams import approvals, projects
from tests.support.cast import cooling_loop, signed_in
from tests.support.problems import case


def create(cast, **data):
    return signed_in(cast.editor).post(
        f"/projects/{cast.project.pk}/systems/new/", data, follow=True
    )


def solve(cast, **data):
    return signed_in(cast.editor).post(f"/systems/{cast.system.pk}/solve/", data, follow=True)


def test_from_nothing(cast):
    page = create(cast, name="Blank")
    assert [str(fault) for fault in page.context["overview"].faults] == [
        "The system needs at least one subsystem"
    ]


def test_from_an_example(cast):
    document = create(cast, example="hybrid-50").context["system"].current.document
    assert document["subsystems"] == case("hybrid-50")["subsystems"]


@pytest.mark.parametrize("data", [{}, {"name": "a\x07b"}, {"name": "x", "example": "../x"}])
def test_a_bad_start_creates_nothing(cast, data):
    assert create(cast, **data).context["form"].errors
    assert System.objects.count() == 1


def test_a_viewer_copies_only_into_a_project_they_can_edit(cast):
    client, url = signed_in(cast.viewer), f"/systems/{cast.system.pk}/copy/"
    client.post(url, {"name": "Mine", "project": cast.project.pk})
    assert System.objects.count() == 1
    own = projects.create_project(cast.viewer, "Own")
    client.post(url, {"name": "Mine", "project": own.pk})
    assert own.systems.get().current.document == cooling_loop() | {"name": "Mine"}


def test_only_an_owner_deletes_an_approved_system(cast):
    approvals.approve(
        approvals.propose(actions.start_run(cast.system, cast.owner), cast.owner), cast.owner
    )
    url = f"/systems/{cast.system.pk}/delete/"
    assert "only an owner" in signed_in(cast.editor).post(url).text
    signed_in(cast.owner).post(url)
    assert not System.objects.exists()


def test_solve_with_a_method_and_a_time_limit(cast):
    assert "0.9504" in solve(cast, method="milp", time_limit="7,5").text
    run = cast.system.runs.get()
    assert (run.method_used, run.time_limit) == ("milp", 7.5)


@pytest.mark.parametrize("limit", ["0", "-1", "soon", "nan", "1e9"])
def test_a_bad_time_limit_is_refused_by_its_field(cast, limit):
    assert list(solve(cast, time_limit=limit).context["solve_form"].errors) == ["time_limit"]


def test_a_method_that_does_not_apply_says_why(cast):
    saving.save_system(cast.system, cast.owner, case("hybrid-50"))
    page = solve(cast, method="identical")
    assert 'value="identical" disabled' in page.text
    assert page.context["solve_form"].errors["method"] == [
        page.context["overview"].obstacles["identical"]
    ]


def test_a_viewer_is_offered_nothing_to_change(cast):
    text = signed_in(cast.viewer).get(cast.system.get_absolute_url()).text
    assert "P-100" in text
    assert "/subsystems/" not in text
    assert "/solve/" not in text


@pytest.mark.parametrize(
    ("limits", "fault"),
    [({}, "The goal needs a limit or a target"), ({"cost": 30}, "Valve could take spares for")],
)
def test_spares_without_end_are_named_before_any_run(cast, limits, fault):
    document = cooling_loop() | {"limits": limits}
    del document["subsystems"][1]["parts"][0]["uses"]
    saving.save_system(cast.system, cast.owner, document)
    page = solve(cast)
    (listed,) = page.context["overview"].faults
    assert str(listed).startswith(fault)
    assert (page.status_code, cast.system.runs.count()) == (422, 0)
