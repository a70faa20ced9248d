"""What a draft's measure asks of it."""

from solvers.documents.goals import GOAL_WORDS, LIFE_CYCLE_COST, is_mission, measure_key
from solvers.documents.measure_keys import refused_keys, unread_keys

from .drafts import Document, resources_of, without
from .references import is_twin

ANY_MEASURE = "any"  # Of a part that stands in no system
SPARES_AT_FIRST = 3
FIRST_VOTING, FIRST_INTERVAL_HOURS = ("1oo1", "1oo2", "2oo3"), 8760
COUNT_KEYS = ("required", "min_units", "max_units")  # What `voting` replaces


def is_offered(key: str, item: Document, measure: str) -> bool:
    """A key has a field if the measure reads it, or if it holds a value that a save would lose."""
    return is_read(key, measure) or item.get(key) is not None


def is_read(key: str, measure: str) -> bool:
    return measure == ANY_MEASURE or key not in (*unread_keys(measure), *refused_keys(measure))


def worked_out(measure: str) -> tuple[str, ...]:
    """The amounts that the measure derives, so that no part can state them."""
    return () if is_mission(measure) else (*GOAL_WORDS[measure].derived, LIFE_CYCLE_COST)


def stated_resources(document: Document) -> list[str]:
    derived = worked_out(measure_key(document))
    return [name for name in resources_of(document) if name not in derived]


def with_plain_goal(document: Document) -> Document:
    """One spelling of a measure and its goal, for comparing. Mission reliability has no key."""
    measure, goal = measure_key(document), document.get("goal")
    plain = without(document, "measure") | (
        {} if measure == "reliability" else {"measure": measure}
    )
    if isinstance(goal, dict) and goal.get("maximize") == GOAL_WORDS[measure].maximize:
        rest = {key: value for key, value in without(goal, "maximize").items() if value is not None}
        return plain | {"goal": rest} if rest else without(plain, "goal")
    return plain


def first_settings(subsystem: Document, measure: str) -> Document:
    """What a new subsystem lacks that its measure cannot do without."""
    if measure == "reliability" or is_twin(subsystem):
        return {}
    settings: Document = {}
    if measure == "pfd":
        settings["test_intervals_hours"] = [FIRST_INTERVAL_HOURS]
    if measure == "pfd" and not any(key in subsystem for key in COUNT_KEYS):
        settings["voting"] = list(FIRST_VOTING)
    elif "voting" not in subsystem:
        fewest = max(subsystem.get("required") or 1, subsystem.get("min_units") or 1)
        settings["max_units"] = fewest + SPARES_AT_FIRST
    return without(settings, *subsystem)
