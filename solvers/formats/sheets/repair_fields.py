"""The columns of repair and of safety functions, which only some measures read."""

from solvers.formats.sheets.field import Field

_UPTIME, _SAFETY, _WITH_REPAIR = ("availability",), ("pfd",), ("reliability_with_repair",)


def _safety_rate(mode: str, key: str, names: str) -> Field:
    """λDU, with its spellings such as `Lambda DU` and `Dangerous undetected failure rate`."""
    short = [f"{rate}{mode}" for rate in ("λ ", "lambda", "lambda ", "failure rate ", "l")]
    short += [f"{name} {end}" for name in names.split("|") for end in ("failure rate", "rate")]
    short += [f"{name} failures" for name in names.split("|")]
    short += [f"{start} {name}" for name in names.split("|") for start in ("λ", "lambda")]
    short += names.split("|") if len(mode) > 1 else []
    aliases = "|".join(alias for alias in short if alias != "lS")
    return Field(f"λ{mode}", "part", "rate", (key,) if key else (), aliases, _SAFETY)


REPAIR_FIELDS = {
    "availability": Field(
        "Availability",
        "part",
        "share",
        ("availability",),
        "inherent availability|steady state availability|uptime|verfügbarkeit|disponibilité",
        _UPTIME,
    ),
    "fit_du": _safety_rate("DU", "fit_du", "du|dangerous undetected"),
    "fit_dd": _safety_rate("DD", "fit_dd", "dd|dangerous detected"),
    "fit_safe": _safety_rate("S", "fit_safe", "safe|spurious|spurious trip"),
    "fit_safe_detected": _safety_rate("SD", "", "sd|safe detected"),
    "fit_safe_undetected": _safety_rate("SU", "", "su|safe undetected"),
    "mttr": Field(
        "MTTR",
        "part",
        "time",
        ("mttr_hours",),
        "mean time to repair|mean time to restore|mean time to restoration|mean time to recovery|"
        "mean repair time|repair time|time to repair|mrt|m t t r|reparaturzeit|reparaturdauer",
        (*_UPTIME, *_SAFETY, *_WITH_REPAIR),
    ),
    "lead_time": Field(
        "Lead time",
        "part",
        "time",
        ("lead_time_hours",),
        "leadtime|spare lead time|spares lead time|supplier lead time|procurement lead time|"
        "delivery time|resupply time|replenishment time|lieferzeit|délai de livraison",
        _UPTIME,
    ),
    "spare_uses": Field("Spare uses", "part", "use", ("spare_uses",), "", _UPTIME),
    "yearly_cost": Field(
        "Yearly cost",
        "part",
        "price",
        ("yearly_cost",),
        "annual cost|cost per year|running cost per year|annual running cost|yearly running cost|"
        "annual operating cost|annual maintenance cost|maintenance cost per year|annual opex|"
        "opex per year",
        (*_UPTIME, *_SAFETY),
    ),
    "repair_cost": Field(
        "Repair cost", "part", "price", ("repair_cost",), "cost per repair|cost of repair", _UPTIME
    ),
    "test_cost": Field(
        "Test cost",
        "part",
        "price",
        ("test_cost",),
        "proof test cost|cost per test|cost per proof test",
        _SAFETY,
    ),
    "test_coverage": Field(
        "Test coverage",
        "part",
        "share",
        ("test_coverage",),
        "proof test coverage|ptc|cpt|proof test effectiveness",
        _SAFETY,
    ),
    "test_intervals": Field(
        "Test intervals",
        "subsystem",
        "time",
        ("test_intervals_hours",),
        "test interval|test interval s|proof test interval|proof test intervals|pti|ti|t1|tproof|τ",
        _SAFETY,
    ),
    "common_cause_detected": Field(
        "Common cause detected",
        "subsystem",
        "share",
        ("common_cause_detected",),
        "βd|β d|betad|beta d|beta dd|βdd|beta detected|βd factor|beta d factor|ccf detected|"
        "common cause βd",
        _SAFETY,
    ),
    "repair_crews": Field(
        "Repair crews",
        "subsystem",
        "number",
        ("repair_crews",),
        "crews|repair crew|repair teams|number of crews|no of crews|number of repair crews|"
        "maintenance crews|repairers",
        (*_UPTIME, *_WITH_REPAIR),
    ),
    "max_shelf_spares": Field(
        "Max shelf spares",
        "subsystem",
        "number",
        ("max_shelf_spares",),
        "maximum shelf spares|shelf spares max|max spares on shelf|max spares in stock|max stock",
        _UPTIME,
    ),
    "failover": Field(
        "Failover",
        "scheme",
        "time",
        ("failover_seconds",),
        "failover time|fail over time|switchover time|transfer time",
        _UPTIME,
    ),
    "recovery": Field(
        "Recovery", "scheme", "time", ("recovery_hours",), "recovery time|manual recovery", _UPTIME
    ),
}
