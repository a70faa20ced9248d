"""No form or query string may end in a server error, whatever is typed into it."""

import random

import pytest

from projects.services.runs import actions
from projects.services.teams import approvals, comments
from tests.support.cast import signed_in
from tests.support.editor import Editor

ODD = ["", " ", "\x00", "\x07", "-1", "0", "1", "2.5", "1e18", "1e300", "1e-300", "9" * 40, "nan"]
ODD += ["١٢", "²", "%", "x" * 10_001, "<b>", "0000-01-01", "9999-12-31", "cost", "a\nb", "on"]
NAMES = """name description role email example project method time_limit assignee due_date body note
    comment base action first_name q page only from to status"""


def test_pages_and_plain_forms(cast, settings):
    run = actions.start_run(cast.system, cast.owner)
    settings.CELERY_TASK_ALWAYS_EAGER = False
    review = approvals.propose(run, cast.owner)
    comments.add_comment(cast.system, cast.owner, "A comment")
    project, system = cast.project.get_absolute_url(), cast.system.get_absolute_url()
    paths = ["/search/", "/account/", "/projects/new/", f"/reviews/{review.pk}/answer/"]
    paths += [project + page for page in ("", "people/", "settings/", "systems/new/", "delete/")]
    paths += [system + page for page in ("", "copy/", "solve/", "review/", "comments/")]
    paths += [system + "revisions/" + page for page in ("compare/", "1/restore/")]
    client, chance = signed_in(cast.owner), random.Random(6)
    for path in paths:
        for value in chance.sample(ODD, 4):
            data = dict.fromkeys(NAMES.split(), value)
            assert client.get(path, data).status_code < 500
            assert client.post(path, data).status_code < 500


@pytest.mark.parametrize(
    "route", [("edit_goal",), ("add_subsystem",), ("edit_subsystem", 0), ("edit_part", 0, 0)]
)
def test_the_editor(cast, route):
    editor, chance = Editor(cast.editor, cast.system), random.Random(6)
    for _ in range(12):
        opened = editor.open(*route)
        typed = {}
        for entry in chance.sample(opened.form.inputs, 4):
            typed[entry.name] = chance.choice(list(entry.choices) or ODD)
            typed |= {name: chance.choice(wanted) for name, wanted in entry.when.items()}
        assert opened.save(**typed).status_code in (200, 422)
