import pytest
from django.db import OperationalError

from projects.services.teams import projects
from tests.support.problems import case

SHAPE = {"code", "detail", "errors", "request_id"}


def raw(api, path, body, content_type="application/json"):
    return api.generic("POST", path, body, content_type)


def test_a_problems_faults_come_together_with_their_paths(api, project):
    problem = case("three-stage")
    problem["subsystems"][1]["parts"][0]["reliability"] = 1.5
    problem["subsystems"][2]["max_unit"] = 3
    reply = api.post(f"projects/{project.pk}/systems/", problem)
    assert (reply.status_code, reply.json().keys()) == (400, SHAPE)
    assert [error["path"] for error in reply.json()["errors"]] == [
        ["subsystems", 1, "parts", 0, "reliability"],
        ["subsystems", 2, "max_unit"],
    ]
    assert reply.json()["errors"][0]["place"] == 'subsystems[1] "S2" > parts[0] > reliability'


@pytest.mark.parametrize(
    ("body", "path"),
    [
        (b'{"name": "A"', []),
        (b"[]", []),
        (b"null", []),
        (b"\xff\xfe\xfd", []),
        (b"[" * 100_000, []),
        (b"{}", ["name"]),
        (b'{"name": 5}', ["name"]),
        (b'{"name": NaN}', ["name"]),
        (b'{"name": "A", "name": "B"}', ["name"]),
        (b'{"name": "a\\u0000b"}', ["name"]),
        (b'{"name": "\\ud800"}', ["name"]),
        (b'{"name": "A", "\\ud800": 1}', ["\ud800"]),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_bad_body_is_refused_with_its_place(api, body, path):
    reply = raw(api, "projects/", body)
    assert reply.status_code == 400
    assert [error["path"] for error in reply.json()["errors"]] == [path]


@pytest.mark.parametrize(
    ("path", "status"),
    [
        (f"runs/{10**30}/", 404),
        ("runs/first/", 404),
        ("nothing/", 404),
        ("runs/?page=99", 404),
        (f"runs/?system={10**30}", 400),
        ("runs/?search=%00", 400),
        ("runs/?ordering=password", 400),
        ("runs/?starred=maybe", 400),
        ("runs/?created_after=0001-01-01T00:00:00%2B14:00", 400),
        ("runs/compare/?ids=1,x", 400),
    ],
)
def test_a_bad_address_gets_the_same_shape(api, path, status):
    reply = api.get(path)
    assert (reply.status_code, reply.json().keys()) == (status, SHAPE)


def test_a_post_without_its_slash_is_not_redirected(api):
    reply = api.post("projects", {"name": "A"})
    assert reply.status_code == 404
    assert "end in a slash" in reply.json()["detail"]


def test_a_wrong_method_type_or_host(api):
    assert api.delete("projects/").json()["code"] == "method_not_allowed"
    form = raw(api, "projects/", "name=A", "application/x-www-form-urlencoded")
    assert form.status_code == 415
    assert "Content-Type: application/json" in form.json()["detail"]
    assert api.get("projects/", headers={"Host": "elsewhere.invalid"}).json().keys() == SHAPE


def test_a_body_over_20_mb(api, project):
    reply = raw(api, f"projects/{project.pk}/systems/", b" " * (20 * 2**20 + 1))
    assert (reply.status_code, reply.json()["code"]) == (413, "too_large")


@pytest.mark.parametrize(("error", "status"), [(OperationalError, 503), (KeyError, 500)])
def test_our_own_faults_tell_nothing_but_the_request_id(api, monkeypatch, error, status):
    def break_down(*arguments, **options):
        raise error("internal matter")

    monkeypatch.setattr(projects, "create_project", break_down)
    api.raise_request_exception = False
    reply = api.post("projects/", {"name": "A"})
    assert (reply.status_code, reply.json().keys()) == (status, SHAPE)
    assert reply.json()["request_id"] == reply["X-Request-ID"]
    assert b"internal matter" not in reply.content
