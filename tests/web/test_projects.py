import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from projects.models import Project, Run
from projects.services.runs import actions
from projects.services.systems import saving
from projects.services.teams import approvals
from tests.support.cast import cooling_loop, signed_in


def glance(cast, **query):
    return signed_in(cast.viewer).get(cast.project.get_absolute_url(), query)


def test_whoever_creates_a_project_owns_it(cast):
    page = signed_in(cast.outsider).post("/projects/new/", {"name": "Mine"}, follow=True)
    assert page.context["project"].access.is_owner
    assert "No systems yet" in page.text


def test_target_reliability_margin_and_spend_at_a_glance(cast):
    goal = {"minimize": "cost", "reliability": 0.9}
    saving.save_system(cast.system, cast.owner, cooling_loop() | {"goal": goal})
    actions.start_run(cast.system, cast.owner)
    actions.start_run(cast.system, cast.owner, overrides={"limits": {"cost": 1}})
    # Two of each: 0.99 × 0.96. It fails 0.0496 of the time, and 0.1 is allowed.
    text = glance(cast).text
    assert all(figure in text for figure in ("0.9504", "2.02 ×", "30 of 30"))
    assert "Out of date" not in text
    saving.save_system(cast.system, cast.owner, cooling_loop() | {"limits": {"cost": 20}})
    text = glance(cast).text
    assert all(words in text for words in ("Out of date", "Over the limit"))


def test_filters(cast):
    saving.copy_system(cast.system, cast.project, cast.owner, "Spare")
    approvals.propose(actions.start_run(cast.system, cast.owner), cast.owner)
    for query, name in [({"q": "spa"}, "Spare"), ({"status": "in_review"}, "Cooling loop")]:
        assert [s.system.name for s in glance(cast, **query).context["standings"]] == [name]


@pytest.mark.parametrize("path", ["/", "/projects/", "/search/?q=o", "{}", "{}activity/"])
def test_queries_do_not_grow_with_the_project(cast, path):
    def count_with_another_system():
        system = saving.copy_system(cast.system, cast.project, cast.editor)
        saving.plan_system(system, cast.owner, assignee=cast.owner, due_date=None)
        approvals.propose(actions.start_run(system, cast.editor), cast.editor)
        with CaptureQueriesContext(connection) as queries:
            client.get(path.format(cast.project.get_absolute_url()))
        return len(queries)

    client = signed_in(cast.owner)
    assert len({count_with_another_system() for _ in range(3)}) == 1


def test_archive_and_restore(cast):
    client, url = signed_in(cast.owner), f"/projects/{cast.project.pk}/archive/"
    client.post(url)
    assert "Plant" not in client.get("/projects/").text
    assert "Plant" in client.get("/projects/?archived").text
    client.post(url, {"restore": ""})
    assert "Plant" in client.get("/projects/").text


def test_deleting_asks_for_the_name_and_takes_approvals_with_it(cast):
    approvals.approve(
        approvals.propose(actions.start_run(cast.system, cast.owner), cast.owner), cast.owner
    )
    client, url = signed_in(cast.owner), f"/projects/{cast.project.pk}/delete/"
    client.get(url)
    client.post(url, {"name": "plan"})
    assert Project.objects.exists()
    client.post(url, {"name": "Plant"})
    assert not Project.objects.exists()
    assert not Run.objects.exists()


def test_the_feed_tells_what_happened(cast):
    client = signed_in(cast.owner)
    client.post(f"/projects/{cast.project.pk}/settings/", {"name": "Works"})
    client.post(f"/systems/{cast.system.pk}/delete/")
    lines = client.get(f"/projects/{cast.project.pk}/activity/").context["page"]
    assert [str(line) for line in lines[:3]] == [
        "olive deleted Cooling loop",
        "olive renamed the project from “Plant” to “Works”",
        "olive created Cooling loop",
    ]


@pytest.mark.parametrize(
    ("term", "kinds"),
    [("PLANT", ["projects"]), ("valve", ["subsystems"]), ("p-1", ["parts"]), ("%", []), ("\0", [])],
)
def test_search(cast, term, kinds):
    hits = signed_in(cast.viewer).get("/search/", {"q": term}).context["hits"]
    assert [kind for kind, rows in hits.items() if rows] == kinds
