import pytest
from django.db import transaction
from django.test import Client

from projects.models import Project
from tests.support.cast import person, signed_in


def assert_styled(response, status, words):
    assert response.status_code == status
    assert words in response.text
    assert "ninefold/base.css" in response.text


def test_403_says_who_may(cast):
    response = signed_in(cast.viewer).get(f"/projects/{cast.project.pk}/settings/")
    assert_styled(response, 403, "Only an owner")


@pytest.mark.parametrize("path", ["/nowhere/", "/systems/0/", f"/systems/{10**30}/"])
def test_404(cast, path):
    assert_styled(signed_in(cast.owner).get(path), 404, "Page not found")


def test_500_tells_nothing_of_the_fault(cast, monkeypatch):
    monkeypatch.setattr("projects.services.teams.inbox.waiting_for", lambda user: 1 / 0)
    response = signed_in(cast.owner, raise_request_exception=False).get("/")
    assert_styled(response, 500, "Something went wrong")
    assert "ZeroDivision" not in response.text


def test_a_form_without_its_token(cast):
    response = signed_in(cast.owner, enforce_csrf_checks=True).post("/projects/new/", {"name": "x"})
    assert_styled(response, 403, "The form has expired")


def test_400_for_an_unknown_host(db):
    page = Client().get("/", headers={"Host": "elsewhere.test"})
    assert_styled(page, 400, "could not be read")
    assert "NINEFOLD_BASE_URL" in page.text


@pytest.mark.parametrize("deleted", [True, False])
def test_a_page_that_a_delete_overtakes_is_404_and_any_other_fault_stays_500(
    transactional_db, cast, monkeypatch, deleted
):
    def overtaken(*_):
        if deleted:
            Project.objects.all().delete()
        raise IndexError

    monkeypatch.setattr("projects.web.projects.page_of", overtaken)
    page = signed_in(cast.owner, raise_request_exception=False).get(cast.project.get_absolute_url())
    assert page.status_code == (404 if deleted else 500)


def test_a_page_that_clashes_with_another_request_says_so(cast, monkeypatch):
    monkeypatch.setattr("projects.web.projects.page_of", lambda *_: person("olive"))
    with transaction.atomic():
        page = signed_in(cast.owner).get("/projects/")
    assert_styled(page, 409, "at the same moment")
