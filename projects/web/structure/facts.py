"""What a diagram says of each subsystem: from the inputs, or from a design."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from projects.services.decisions.designs import Design
from projects.services.documents.block_tree import Node
from projects.services.documents.drafts import Document, items_of, name_of
from projects.templatetags.portal import percent
from projects.web.decisions import wording
from projects.web.decisions.measures import WORDINGS


@dataclass
class Facts:
    lines: list[str] = field(default_factory=list)  # Short enough for its block
    words: list[str] = field(default_factory=list)  # In full
    marks: set[str] = field(default_factory=set)  # Keys of MARKS
    risk_share: float = 0


# What stands on the block, and what that means.
MARKS = {
    "single": ("▲", "Single point of failure"),
    "shared": ("shared", "The same hardware wherever it appears"),
    "twin": ("twin", "Hardware of its own, built like another"),
    "optional": ("optional", "The solver may leave it out"),
    "absent": ("left out", "Not built, so it counts as failed"),
}


def facts_of_inputs(document: Document, root: Node) -> dict[str, Facts]:
    found = _marked(document, root)
    for item in items_of(document, "subsystems"):
        facts, parts = found[item.get("name", "")], items_of(item, "parts")
        if item.get("same_as"):
            facts.lines.append(f"Like {item['same_as']}")
        elif len(parts) > 1:
            facts.lines.append(f"{len(parts):,} candidate parts")
        else:
            facts.lines.append(name_of(parts[0]) if parts else "Needs a part")
            facts.words += ["needs a part"] * (not parts)
        if (item.get("repeat") or 1) > 1:
            facts.lines.append(f"{item['repeat']:,} copies in series")
        if item.get("optional"):
            facts.marks.add("optional")
            facts.words.append("may be left out")
    return found


def facts_of_design(design: Design, document: Document, root: Node) -> dict[str, Facts]:
    found, rows_of = _marked(document, root), defaultdict(list)
    measure = WORDINGS[design.run.measure]
    notation = wording.notation_for(row["failure_probability"] for row in design.result["design"])
    for row, figures in zip(design.result["design"], design.review["rows"], strict=True):
        rows_of[row["subsystem"]].append(row)
        found[row["subsystem"]].risk_share += figures["risk_share"]
    for name, rows in rows_of.items():
        facts, row = found[name], rows[0]
        facts.words.append(" and ".join(map(wording.build, rows)))
        if not row["units"]:
            facts.marks.add("absent")
            continue
        facts.words.append(f"{percent(facts.risk_share)} of the risk")
        if len(rows) > 1:
            facts.lines += [f"{sum(r['repeat'] for r in rows):,} copies", f"Built {len(rows)} ways"]
            continue
        part = row["parts"][0]["part"] if len(row["parts"]) == 1 else "mixed parts"
        fails = measure.risk_said(row["failure_probability"], notation).replace(" a year", "/yr")
        facts.lines += [f"{row['units']:,} × {part}", f"{measure.risk_verb} {fails}"]
        facts.lines += [f"each of {row['repeat']:,} copies"] * (row["repeat"] > 1)
    for name in {point["subsystem"] for point in design.review["single_points"]}:
        found[name].marks.add("single")
        found[name].words.append("single point of failure")
    return found


def _marked(document: Document, root: Node) -> dict[str, Facts]:
    found: dict[str, Facts] = defaultdict(Facts)
    for name, count in Counter(root.subsystems()).items():
        if count > 1:
            found[name].marks.add("shared")
            found[name].words.append(f"shared hardware, in {count:,} places")
    for item in items_of(document, "subsystems"):
        if item.get("same_as"):
            found[item.get("name", "")].marks.add("twin")
            found[item.get("name", "")].words.append(f"twin of {item['same_as']}")
    return found
