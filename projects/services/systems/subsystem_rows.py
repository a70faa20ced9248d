"""Keeps a system's subsystem and part rows equal to its current revision."""

from collections import defaultdict

from django.db.models import F

from projects.models import Part, Subsystem, System
from projects.services.common.text import storable
from projects.services.documents.drafts import Document, items_of, pair_by_name, without

# Past this many different shifts of position, one bulk update is cheaper than one for each.
FEW_SHIFTS = 8


def sync_rows(system: System, subsystems: list[Document]) -> None:
    """Touch only what differs, so an edit costs the same queries in a system of any size."""
    rows = list(system.subsystems.values_list("pk", "position", "spec"))
    old_parts = defaultdict(list)
    for owner, spec in Part.objects.filter(subsystem__system=system).values_list(
        "subsystem_id", "spec"
    ):
        old_parts[owner].append(spec)
    pairs = pair_by_name([spec for _, _, spec in rows], subsystems)

    added, changed, new_parts = [], [], []
    shifted: dict[int, list[Subsystem]] = defaultdict(list)
    for position, document in enumerate(subsystems):
        spec, parts = without(document, "parts"), items_of(document, "parts")
        if position in pairs:
            pk, old_position, old_spec = rows[pairs[position]]
            if (position, spec, parts) == (old_position, old_spec, old_parts.get(pk, [])):
                continue
        row = Subsystem(system=system, position=position, name=_name(document), spec=spec)
        if position not in pairs:
            added.append(row)
        else:
            row.pk, old_position, old_spec = rows[pairs[position]]
            if spec != old_spec:
                changed.append(row)
            elif position != old_position:
                shifted[position - old_position].append(row)
        if parts != old_parts.get(row.pk, []):
            new_parts.append((row, parts))

    kept = {rows[index][0] for index in pairs.values()}
    Subsystem.objects.filter(pk__in=[pk for pk, _, _ in rows if pk not in kept]).delete()
    Part.objects.filter(subsystem__in=[row.pk for row, _ in new_parts if row.pk]).delete()
    for shift, moved in shifted.items():
        if len(shifted) > FEW_SHIFTS:
            changed += moved
        else:
            moving = Subsystem.objects.filter(pk__in=[row.pk for row in moved])
            moving.update(position=F("position") + shift)
    Subsystem.objects.bulk_update(changed, ["position", "name", "spec"], batch_size=200)
    Subsystem.objects.bulk_create(added)
    Part.objects.bulk_create(
        Part(
            subsystem=row,
            position=position,
            name=_name(part),
            spec=part,
            library=storable(part.get("library") or ""),
        )
        for row, parts in new_parts
        for position, part in enumerate(parts)
    )


def _name(document: Document) -> str:
    return storable(document.get("name") or "")
