"""The few plain sentences that a result begins with."""

from collections import Counter
from datetime import datetime
from functools import lru_cache
from typing import Any

from django.urls import reverse

from projects.models import Run
from projects.services.common.amounts import name_of, priced_alike
from projects.services.decisions.designs import Design
from projects.services.documents.diff import diff_documents
from projects.services.documents.drafts import Document
from projects.templatetags.portal import percent, total, total_of
from solvers.analysis.comparison import changes_of_design, differences
from solvers.documents.goals import LIFE_CYCLE_COST, RUNNING_COST, SPURIOUS_TRIPS
from solvers.vocabulary import join_words

from . import wording
from .measures import WORDINGS, MissionWording

ROWS_SPELLED = 8
RISKS_NAMED = 3
CHANGES_NAMED = 3
LESS_OF = {
    LIFE_CYCLE_COST: "costs less over its life",
    RUNNING_COST: "costs less to run",
    SPURIOUS_TRIPS: "has fewer spurious trips",
}


def summary_of(design: Design) -> dict[str, Any]:
    return {
        "build": _what_to_build(design.result["design"]),
        "goal": _goal(design),
        "risk": _risk(design.review, WORDINGS[design.run.measure]),
        "since": _since(design) if design.number is None else None,
    }


def _what_to_build(rows: list[Document]) -> str:
    absent = [row["subsystem"] for row in rows if not row["units"]]
    if absent and len(absent) < len(rows):
        built = _what_to_build([row for row in rows if row["units"]])
        return f"{built} Leave out {join_words(absent, ROWS_SPELLED)}."
    if absent:
        return "nothing: every subsystem is left out."
    if len(rows) <= ROWS_SPELLED:
        takers: dict[str, list[str]] = {}
        for row in rows:
            takers.setdefault(wording.build(row), []).append(row["subsystem"])
        builds = [
            f"{build} for each of {join_words(names)}" if names[1:] else build
            for build, names in takers.items()
        ]
        shared = len(builds) < len(rows)
        return f"{'; '.join(builds) if shared else join_words(builds)}."
    units, copies = sum(r["units"] * r["repeat"] for r in rows), sum(r["repeat"] for r in rows)
    return f"{total(units)} units in {total(copies)} subsystems, as the table below lists them."


def _goal(design: Design) -> str:
    result, target = design.result, design.review["target"]
    measure = WORDINGS[design.run.measure]
    sentences = [measure.outlook(result["failure_probability"], design.problem.mission_hours)]
    if (life_cycle := design.problem.life_cycle) is not None:
        sentences.append(_life_cycle(result, life_cycle.years))
    kept: list[str] = []
    broken: list[str] = []
    if target:
        words = f"the target of {measure.target(design.run.goal)}"
        (kept if target["met"] else broken).append(
            ("meets " if target["met"] else "misses ") + words
        )
    over = [name_of(row["resource"]) for row in design.review["slack"] if row["slack"] < 0]
    if over:
        broken.append(f"is over the limit on {join_words(over)}")
    elif design.review["slack"]:
        kept.append("is within the limits")
    if kept or broken:
        sentences.append(
            f"It {', but '.join(join_words(said) for said in (kept, broken) if said)}."
        )
    return " ".join([*sentences, _proof(design)]).strip()


def _life_cycle(result: Document, years: int) -> str:
    whole, downtime = (result.get(key) for key in (LIFE_CYCLE_COST, "downtime_cost"))
    part = f", of which {total_of(downtime, LIFE_CYCLE_COST)} is downtime" if downtime else ""
    span = f"{years} year{'s' * (years > 1)}"
    return f"Over {span} it costs {total_of(whole, LIFE_CYCLE_COST)} in today’s money{part}."


def _proof(design: Design) -> str:
    result, minimized = design.result, design.problem.goal.minimize
    locks = result["details"].get("locks")
    given = f", given the lock{'s' * (len(locks) > 1)} on {join_words(locks, 4)}" if locks else ""
    if result["method"] == Run.EVALUATE:
        return result["details"]["proof"]
    if result["status"] != "optimal":
        return f"The search stopped early, so a better design may exist{given}."
    better = f"is {WORDINGS[design.run.measure].better}"
    if minimized:
        better = LESS_OF.get(minimized, f"needs less {minimized}")
    nearly = " by more than 0.01%" if design.problem.has_ranges else ""
    return f"It is proved that no other such design {better}{nearly}{given}."


def _risk(review: Document, measure: MissionWording) -> str:
    shares: Any = Counter()
    for row in review["rows"]:
        shares[row["subsystem"]] += row["risk_share"]
    largest = [(name, share) for name, share in shares.most_common(RISKS_NAMED) if share > 0]
    if not largest:
        return ""
    named = [(name, share) for name, share in largest if share >= largest[0][1] / 10]
    sentence = f"{named[0][0]} holds {percent(named[0][1])} of it"
    others = [f"{name} {percent(share)}" for name, share in named[1:]]
    weak = list(dict.fromkeys(point["subsystem"] for point in review["single_points"]))
    single = ""
    if len(weak) > RISKS_NAMED:
        single = f" In {len(weak):,} subsystems, one failure {measure.stops}."
    elif weak:
        single = f" One failure in {' or '.join(weak)} {measure.stops}."
    return f"{join_words([sentence, *others])}.{single}"


def _since(design: Design) -> dict[str, Any] | None:
    """Against the design that the system's last solve before it found."""
    run = design.run
    earlier = run.system.runs.filter(pk__lt=run.pk, failure_probability__isnull=False)
    before = earlier.filter(kind=Run.SOLVE).select_related("revision").first()
    if before is None:
        return None
    if before.measure != run.measure:
        was, now = (WORDINGS[one.measure].label.lower() for one in (before, run))
        text = f"That was for {was}, and this is for {now}, so the two are not compared."
        return {"run": before, "text": text, "link": reverse("run", args=[before.pk])}
    moved = _moved(before.pk, run.pk, run.finished_at)
    sentences = [f"{'; '.join(moved['edits'])}."] * bool(moved["edits"])
    rebuilt = wording.rebuilt(moved["changes"], moved["change_count"])
    sentences.append(f"{rebuilt or 'The design is the same'}.")
    effects = [
        f"{name_of(name)} {'rose' if change > 0 else 'fell'} by {total_of(abs(change), name)}"
        for name, change in moved["total_differences"].items()
        if change
    ]
    if moved["failure_probability_difference"]:
        risks = before.failure_probability or 0, run.failure_probability or 0
        effects.insert(0, WORDINGS[run.measure].moved(*risks))
    if effects:
        sentences.append(f"In all, {join_words(effects)}.")
    link = f"{reverse('compare')}?ids={before.pk},{run.pk}"
    return {"run": before, "text": " ".join(sentences), "link": link}


@lru_cache(maxsize=64)
def _moved(before_pk: int, pk: int, finished_at: datetime | None) -> Document:
    """Neither run ever changes, and large ones are slow to load. The time is for restores."""
    runs = Run.objects.select_related("revision", "stored_result").in_bulk([before_pk, pk])
    before, run, listed = runs[before_pk], runs[pk], []
    same_inputs = before.revision.answer_digest == run.revision.answer_digest
    if not same_inputs or before.other_requirements != run.other_requirements:
        edits = diff_documents(before.problem_document, run.problem_document)
        listed = [str(edit).removeprefix("System: ")[:120] for edit in edits[:CHANGES_NAMED]]
        listed += [f"{len(edits) - len(listed):,} more"] * (len(edits) > len(listed))
    old, new = before.stored_result.document, run.stored_result.document
    changes = changes_of_design(old["design"], new["design"])
    return differences(*priced_alike(new, old)) | {
        "edits": listed,
        "changes": changes[:CHANGES_NAMED],
        "change_count": len(changes),
    }
