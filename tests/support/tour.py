"""A project in which every name is awkward, and the pages that show it."""

from django.urls import reverse

from projects.services.decisions import analyses
from projects.services.library import entries
from projects.services.runs import actions
from projects.services.systems import saving
from projects.services.teams import approvals, comments, invitations, projects
from tests.support.cast import cooling_loop
from tests.support.decisions import solved
from tests.support.structures import lanes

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
    saving.save_system(cast.system, cast.owner, document)
    run = actions.start_run(cast.system, cast.owner, name=AWKWARD)
    approvals.propose(run, cast.owner, AWKWARD)
    comments.add_comment(cast.system, cast.owner, AWKWARD, run)
    comments.add_comment(cast.system, cast.viewer, f"@olive {AWKWARD}", subsystem=AWKWARD)
    facts = {"supplier": AWKWARD, "source": AWKWARD}
    entry = entries.add_entry(cast.project, cast.owner, pump["parts"][0], **facts)
    invitations.invite(cast.project, cast.owner, "viewer")
    kinds = ("frontier", "sensitivity", "next_best", "levers")
    curve, *_ = [analyses.start_analysis(run, cast.owner, kind) for kind in kinds]
    analyses.start_analysis(run, cast.owner, "confidence", {"error_factor": 3, "samples": 2000})
    analyses.start_analysis(run, cast.owner, "apportion", {"target": 0.9})
    system, tied = cast.system.pk, lanes()
    tied["structure"]["name"] = AWKWARD
    diagram = solved(cast, tied)
    pages = [
        ("home projects search profile inbox", []),
        ("library_entry", [entry.pk]),
        ("project project_activity project_people project_settings", [cast.project.pk]),
        ("project_delete project_runs project_library system_new", [cast.project.pk]),
        ("system system_runs system_review system_revisions revision_compare", [system]),
        ("system_copy system_delete edit_goal add_subsystem", [system]),
        ("edit_part", [system, 0, 0]),
        ("system_structure", [diagram.system_id]),
        ("run run_what_if run_trade_off run_sensitivity run_alternatives run_report", [run.pk]),
        ("run_targets", [run.pk]),
        ("run_design", [curve.pk, 1]),
    ]
    paths = {name: reverse(name, args=args) for names, args in pages for name in names.split()}
    compare = f"{reverse('compare')}?ids={run.pk},{curve.pk}.1"
    paths["diagram"] = reverse("run", args=[diagram.pk])
    return paths | {"search": f"{paths['search']}?q=eau", "compare": compare}
