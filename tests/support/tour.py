"""A project in which every name is awkward, and the pages that show it."""

from django.urls import reverse

from projects.services import comments, invitations, projects, reviews, runs, systems
from tests.support.cast import cooling_loop

AWKWARD = '<script>alert(1)</script> "Pompe" à eau 水 & {{ x }}'


def awkward_tour(cast):
    """The paths of the owner's main pages, by name."""
    cast.owner.first_name = AWKWARD
    cast.owner.save()
    projects.update_project(cast.project, cast.owner, name=AWKWARD, description=AWKWARD)
    document = cooling_loop() | {"name": AWKWARD, "limits": {"cost": 30, AWKWARD: 9}}
    pump = document["subsystems"][0]
    pump["name"] = pump["parts"][0]["name"] = AWKWARD
    pump["parts"][0]["uses"][AWKWARD] = 1
    systems.save_system(cast.system, cast.owner, document)
    run = runs.start_run(cast.system, cast.owner, name=AWKWARD)
    reviews.propose(run, cast.owner, AWKWARD)
    comments.add_comment(cast.system, cast.owner, AWKWARD, run)
    invitations.invite(cast.project, cast.owner, "viewer")
    system = cast.system.pk
    pages = [
        ("home projects search profile", []),
        ("project project_activity project_people project_settings", [cast.project.pk]),
        ("project_delete system_new", [cast.project.pk]),
        ("system system_runs system_review system_revisions revision_compare", [system]),
        ("system_copy system_delete edit_goal add_subsystem", [system]),
        ("edit_part", [system, 0, 0]),
        ("run", [run.pk]),
    ]
    paths = {name: reverse(name, args=args) for names, args in pages for name in names.split()}
    return paths | {"search": f"{paths['search']}?q=eau"}
