"""The keys of subsystems, schemes and parts that only some measures read."""

from __future__ import annotations

from solvers.documents.parts import DOUBT_KEYS

READ_KEYS: dict[str, frozenset[str]] = {
    "reliability": frozenset({"switch_reliability"}),
    "reliability_with_repair": frozenset({"mttr_hours", "repair_crews", "switch_reliability"}),
    "availability": frozenset(
        {"availability", "mttr_hours", "repair_crews", "yearly_cost", "repair_cost"}
        | {"switch_reliability", "failover_seconds", "recovery_hours"}
        | {"lead_time_hours", "spare_uses", "max_shelf_spares"}
    ),
    "pfd": frozenset(
        {"fit_du", "fit_dd", "fit_safe", "mttr_hours", "yearly_cost", "test_cost"}
        | {"test_coverage", "test_intervals_hours", "voting", "common_cause_detected"}
    ),
}
# Any other refuses a part with doubtful data.
DOUBTING_MEASURES = ("reliability", "availability")
OPTIONAL_KEYS = frozenset[str]().union(*READ_KEYS.values())


def unread_keys(measure: str) -> frozenset[str]:
    return OPTIONAL_KEYS - READ_KEYS[measure]


def refused_keys(measure: str) -> tuple[str, ...]:
    return () if measure in DOUBTING_MEASURES else DOUBT_KEYS
