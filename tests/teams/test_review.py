import pytest

from projects.models import Notification
from projects.services.common.errors import Conflict
from projects.services.runs.actions import start_run
from projects.services.systems import saving
from projects.services.teams import approvals, comments, inbox, markup, members
from tests.support.api import client_for
from tests.support.cast import cooling_loop, person, signed_in
from tests.support.queries import query_counts


def propose(cast, by=None, **keys):
    saving.save_system(cast.system, cast.editor, cooling_loop() | keys)
    return approvals.propose(start_run(cast.system, cast.editor), by or cast.editor)


def review_page(cast):
    return signed_in(cast.owner).get(f"/systems/{cast.system.pk}/review/").text


def test_a_first_proposal_shows_the_design_and_its_diagram(cast):
    propose(cast)
    page = review_page(cast)
    assert all(words in page for words in ("Limit on cost: 30", "P-100", "Block diagram", "<svg"))


def test_a_first_proposal_draws_its_structure(cast):
    propose(cast, structure={"parallel": ["Pump", "Valve"]})
    assert "The diagram as text" in review_page(cast)


def test_a_raised_budget_is_marked_and_comes_first(cast):
    approvals.approve(propose(cast), cast.owner)
    subsystems = cooling_loop()["subsystems"]
    subsystems[0]["parts"][0]["reliability"] = 0.91
    review = propose(cast, limits={"cost": 35}, subsystems=subsystems)
    page = review_page(cast)
    order = ["Loosened", "0.91", "3 × V-1", "<h3>Figures"]
    assert sorted(order, key=page.index) == order
    assert "1 requirement was loosened" in signed_in(cast.owner).get(f"/runs/{review.run_id}/").text
    found = client_for(cast.viewer).get(f"reviews/{review.pk}/changes/").json()
    assert found["totals"] == [{"resource": "cost", "before": 30, "after": 35, "difference": 5}]
    risk = 1 - (1 - 0.09**2) * (1 - 0.2**3)
    assert found["failure_probability_ratio"] == pytest.approx(risk / 0.0496)


def least_cost(**target):
    return {"goal": {"minimize": "cost", **target}}


def with_pump(**keys):
    pump, valve = cooling_loop()["subsystems"]
    return {"subsystems": [pump | keys, valve]}


@pytest.mark.parametrize(
    ("before", "after", "loosened"),
    [
        ({}, {"limits": {"cost": 25}}, [False]),
        (least_cost(reliability=0.9), least_cost(reliability=0.9) | {"limits": {}}, [True]),
        (least_cost(reliability=0.9), least_cost(reliability=0.8), [True]),
        (least_cost(reliability=0.8), least_cost(failure_probability=0.1), [False, False]),
        (least_cost(reliability=0.9), least_cost(failure_probability=0.1), []),
        ({"resource_units": {"cost": "€"}}, {"resource_units": {"cost": "k€"}}, [True]),
        ({"mission_hours": 100}, {"mission_hours": 50}, [True]),
        (with_pump(required=2), with_pump(max_units=3), [True, False]),
    ],
)
def test_what_counts_as_loosened(cast, before, after, loosened):
    approvals.approve(propose(cast, **before), cast.owner)
    found = client_for(cast.viewer).get(f"reviews/{propose(cast, **after).pk}/changes/").json()
    assert [change["loosened"] for change in found["requirements"]] == loosened


def test_a_project_needs_two_approvals_from_others(cast):
    second, third = person("sam"), person("tess")
    for user in (second, third):
        members.add_member(cast.project, cast.owner, user, "owner")
    rules = {"approvals_needed": 2, "independent_approval": True}
    api, url = client_for(cast.owner), f"projects/{cast.project.pk}/"
    assert api.patch(url, {"approvals_needed": 0}).status_code == 400
    assert api.patch(url, rules).json().items() >= rules.items()
    review = propose(cast, by=cast.owner)
    assert api.post(f"reviews/{review.pk}/approve/").status_code == 409
    assert 'name="approve"' not in review_page(cast)
    assert approvals.approve(review, second).state == "open"
    with pytest.raises(Conflict, match="another owner"):
        approvals.approve(review, second)
    assert [bool(inbox.waiting_for(u)) for u in (cast.owner, second, third)] == [False, False, True]
    assert approvals.approve(review, third).state == "approved"
    assert "given by sam" in signed_in(third).get(f"/runs/{review.run_id}/report/").text


def test_the_approval_of_one_who_has_left_does_not_count(cast):
    membership = members.add_member(cast.project, cast.owner, person("sam"), "owner")
    signed_in(cast.owner).post(f"/projects/{cast.project.pk}/settings/", {"approvals_needed": 2})
    review = approvals.approve(propose(cast), membership.user)
    members.remove_member(membership, cast.owner)
    assert approvals.approve(review, cast.owner).state == "open"
    assert "1 owner may give" in review_page(cast)
    approvals.set_rules(cast.project, cast.owner, approvals_needed=1)
    assert approvals.approve(review, cast.owner).state == "approved"


def test_a_viewer_comments_edits_and_deletes(cast):
    api, url = client_for(cast.viewer), f"systems/{cast.system.pk}/comments/"
    assert api.post(url, {"body": "Hm", "subsystem": "Fan"}).status_code == 400
    pk = api.post(url, {"body": "Why, @Eddie? And @otto", "subsystem": "Pump"}).json()["id"]
    assert client_for(cast.owner).patch(f"comments/{pk}/", {"body": "No"}).status_code == 403
    client = signed_in(cast.viewer)
    refused = client.post(f"/comments/{pk}/edit/", {"body": "Kept", "subsystem": "Fan"})
    assert (refused.status_code, "Kept</textarea>" in refused.text) == (422, True)
    page = client.post(f"/comments/{pk}/edit/", {"body": "**Why**, @eddie @olive."}, follow=True)
    assert "<strong>Why</strong>" in page.text
    assert "(edited" in page.text
    assert sorted(Notification.objects.values_list("user__username", flat=True)) == [
        "eddie",
        "olive",
    ]
    assert api.delete(f"comments/{pk}/").status_code == 204
    assert not Notification.objects.exists()


@pytest.mark.parametrize(
    ("text", "html"),
    [
        ("<b onclick=x>a</b>", "&lt;b onclick=x&gt;a&lt;/b&gt;"),
        ("[a](javascript:alert(1))", "[a](javascript:alert(1))"),
        ("[a](//example.com)", "[a](//example.com)"),
        ("# 2 * 3 * 4", "# 2 * 3 * 4"),
        ("`@vera` me@vera", "<code>@vera</code> me@vera"),
        ("@vera.", '<span class="mention" title="vera">@vera</span>.'),
        ("![a](/b)", f'!<a href="/b" rel="{markup.LINK_REL}">a</a>'),
        (
            "(https://example.com/?a&b).",
            f'(<a href="https://example.com/?a&amp;b" rel="{markup.LINK_REL}">'
            "https://example.com/?a&amp;b</a>).",
        ),
    ],
)
def test_text_stays_text(text, html):
    vera = type("Person", (), {"pk": 1, "__str__": lambda _: "vera"})()
    assert markup.render(text, {"vera": vera}) == f"<p>{html}</p>\n"


def test_the_report_names_its_system_on_every_page_and_lists_alternatives(cast):
    start_run(cast.system, cast.editor, name="Richer", overrides={"limits": {"cost": 45}})
    run, client = propose(cast, name='A"}</style>').run, signed_in(cast.viewer)
    page = client.get(f"/runs/{run.pk}/report/").text
    assert "Richer" in page.partition("Alternatives considered")[2]
    escaped = client.get(f"/runs/{run.pk}/report/head.css").text.split('"')[1]
    head = "".join(chr(int(code, 16)) for code in escaped.split("\\")[1:])
    assert head == 'A"}</style> · revision 2 · run 2'


def test_queries_do_not_grow_with_reviews_and_comments(cast):
    def grow(step):
        approvals.approve(propose(cast, limits={"cost": 30 + step}), cast.owner)
        comments.add_comment(cast.system, cast.viewer, "@olive", subsystem="Pump")

    client, api = signed_in(cast.owner), client_for(cast.owner)
    pages = [f"/systems/{cast.system.pk}/review/", "/inbox/"]
    requests = [lambda path=path: client.get(path) for path in pages]
    requests += [lambda path=path: api.get(path) for path in ("reviews/", "notifications/")]
    assert len(query_counts(grow, *requests)) == 1
