"""Everything that a column can hold, and the headings that it usually has."""

from __future__ import annotations

from dataclasses import dataclass

from solvers.formats.sheets.field import Field, Kind, Level  # noqa: F401 (released here)
from solvers.formats.sheets.repair_fields import REPAIR_FIELDS
from solvers.vocabulary import SCHEMES

FIELDS = {
    "subsystem": Field(
        "Subsystem",
        "subsystem",
        "name",
        ("name",),
        "sub system|subsystem name|sub system name|subsystems|stage|block|function|subassembly|"
        "sub assembly|assembly|module|teilsystem|baugruppe|sous système|subsistema|"
        "sottosistema|podsystém|podsystem|alrendszer|alt sistem|подсистема",
    ),
    "part": Field(
        "Part",
        "part",
        "name",
        ("name",),
        "part name|parts|candidate|candidate part|alternative|option|component|component name|"
        "model|part number|part no|part #|p per n|pn|mpn|device|equipment|item name|name|item|"
        "bauteil|komponente|composant|pièce|componente|element|lru|tag|tag number|tag no",
    ),
    "mtbf": Field(
        "MTBF",
        "part",
        "time",
        ("mtbf_hours",),
        "mttf|mean time between failures|mean time between failure|mean time to failure|m t b f",
    ),
    "failure_rate": Field(
        "Failure rate",
        "part",
        "rate",
        ("failure_rate",),
        "failures|lambda|λ|hazard rate|fr|ausfallrate",
    ),
    "reliability": Field(
        "Reliability",
        "part",
        "share",
        ("reliability",),
        "mission reliability|survival probability|r",
    ),
    "failure_probability": Field(
        "Failure probability",
        "part",
        "share",
        ("failure_probability",),
        "probability of failure|unreliability",
    ),
    "reliability_min": Field(
        "Min reliability",
        "part",
        "share",
        ("reliability", "min"),
        "reliability min|minimum reliability|lowest reliability",
    ),
    "reliability_max": Field(
        "Max reliability",
        "part",
        "share",
        ("reliability", "max"),
        "reliability max|maximum reliability|highest reliability",
    ),
    "weibull_shape": Field(
        "Weibull shape", "part", "number", ("weibull", "shape"), "weibull beta|weibull β"
    ),
    "weibull_scale": Field(
        "Weibull scale",
        "part",
        "time",
        ("weibull", "scale_hours"),
        "weibull eta|weibull η|characteristic life",
    ),
    "erlang_shape": Field("Erlang shape", "part", "number", ("erlang", "shape")),
    "erlang_rate": Field("Erlang rate", "part", "rate", ("erlang", "rate")),
    "failures_seen": Field(
        "Failures seen",
        "part",
        "number",
        ("field_data", "failures"),
        "observed failures|failures observed|recorded failures|failures recorded|field failures|"
        "number of failures|no of failures|num failures|# failures|# of failures|failure count|"
        "total failures|anzahl ausfälle",
    ),
    "unit_hours": Field(
        "Unit hours",
        "part",
        "time",
        ("field_data", "unit_hours"),
        "unit hrs|total unit hours|device hours|component hours|fleet hours|field hours|"
        "cumulative hours|cumulative operating hours|accumulated hours|total operating hours|"
        "unit years|aggregated time in service",
    ),
    "error_factor": Field(
        "Error factor",
        "part",
        "number",
        ("error_factor",),
        "ef|errorfactor|lognormal error factor|range factor|uncertainty factor|fehlerfaktor",
    ),
    "duty_cycle": Field("Duty cycle", "part", "share", ("duty_cycle",)),
    "dormant_factor": Field("Dormant factor", "part", "share", ("dormant_factor",)),
    "rate_factor": Field("Rate factor", "part", "number", ()),
    "uses": Field("Uses", "part", "use", ("uses",)),
    "upgrade_steps": Field(
        "Upgrade steps", "part", "number", ("upgrade", "max_steps"), "max steps|most upgrade steps"
    ),
    "upgrade_cost_factor": Field(
        "Upgrade cost factor",
        "part",
        "number",
        ("upgrade", "cost_factor"),
        "cost factor|cost factor per step",
    ),
    "upgrade_growth": Field("Upgrade growth", "part", "word", ("upgrade", "growth"), "cost growth"),
    "scheme": Field(
        "Scheme",
        "subsystem",
        "schemes",
        ("schemes",),
        "schemes|redundancy scheme|redundancy type|redundancy strategy|redundancy|standby type",
    ),
    "voting": Field(
        "Voting",
        "subsystem",
        "schemes",
        ("schemes",),
        "voting group|voting logic|vote|moon|koon|k out of n|k of n|"
        "m out of n|architecture|configuration",
    ),
    "required": Field(
        "Required",
        "subsystem",
        "number",
        ("required",),
        "required units|units required|number required|qty required|quantity required|required qty|"
        "required quantity|min required|min working|needed|units needed|k|no required|nr required|"
        "num required|# required|number needed|no needed|no of units required|minimum required|"
        "number of units required|units required to operate|required to operate|min operating|"
        "minimum working|must work|required k|k required|no reqd|qty reqd|reqd",
    ),
    "min_units": Field(
        "Min units",
        "subsystem",
        "number",
        ("min_units",),
        "minimum units|min qty|min quantity|n min|nmin",
    ),
    "max_units": Field(
        "Max units",
        "subsystem",
        "number",
        ("max_units",),
        "maximum units|max no of units|max number of units|maximum number of units|units max|"
        "max qty|max quantity|maximum quantity|max count|n max|nmax",
    ),
    "repeat": Field(
        "Repeat",
        "subsystem",
        "number",
        ("repeat",),
        "in series|number in series|qty in series|copies in series",
    ),
    "parallel_group": Field(
        "Parallel group", "subsystem", "name", ("parallel_group",), "parallel groups|diagram group"
    ),
    "same_as": Field("Same as", "subsystem", "name", ("same_as",), "built like|same as subsystem"),
    "optional": Field("Optional", "subsystem", "truth", ("optional",), "may be left out"),
    "mixing": Field(
        "Mixing", "subsystem", "truth", ("mixing",), "allow mixing|mix parts|mix different parts"
    ),
    "common_cause": Field(
        "Common cause",
        "subsystem",
        "share",
        ("common_cause",),
        "common cause factor|beta factor|β factor|ccf|ccf factor|ccf beta|ccf β|ccf beta factor|"
        "common cause failure|common cause failures|common cause failure factor|beta ccf|"
        "common cause beta|common cause fraction|common cause share|common cause β|β ccf",
    ),
    "switch_reliability": Field("Switch reliability", "scheme", "share", ("switch_reliability",)),
    "switch_mode": Field("Switch mode", "scheme", "word", ("switch_mode",), "switch can fail"),
    "dormancy": Field("Dormancy", "scheme", "share", ("dormancy",), "dormancy α"),
    "voter_factor": Field("Voter factor", "scheme", "number", ("voter_factor",)),
    "voter_factor_5": Field(
        "Voter factor 5", "scheme", "number", ("voter_factor_5",), "voter factor 5 units"
    ),
    "overhead": Field("Overhead", "scheme", "use", ("uses",)),
    "unit_factors": Field("Unit factors", "subsystem", "list", ("unit_factors",)),
    **REPAIR_FIELDS,
    "description": Field("Description", "part", "prose", ("description",), "part description"),
    "library": Field("Library entry", "part", "name", ("library",)),
    "subsystem_description": Field("Subsystem description", "subsystem", "prose", ("description",)),
    # Never read as it stands: its author is asked what it counts.
    "quantity": Field(
        "Quantity",
        "subsystem",
        "number",
        (),
        "qty|count|units|number of units|no of units|installed|pcs|n|anzahl|menge|"
        "component quantity",
    ),
    # The rest say how the rows and columns belong together.
    "component_quantity": Field("Component quantity", "part", "number", ("quantity",)),
    "level": Field(
        "Level",
        "part",
        "word",
        (),
        "bom level|lvl|indent|indent level|indenture|indenture level|assembly level|depth level|"
        "ebene|stufe|baustufe|niveau|nivel|nível|livello|úroveň|poziom|szint|seviye|уровень|层级",
    ),
    "parent": Field(
        "Parent",
        "part",
        "word",
        (),
        "parent part|parent item|parent assembly|parent id|parent name|parent part number|"
        "next higher assembly|nha|part of",
    ),
    "assembly": Field("Within assembly", "part", "name", ("assembly",)),
    "unit": Field("Unit", "part", "word", ()),
}
BY_RESOURCE = ("uses", "overhead", "unit_factors", "spare_uses")
# Read with the list as a whole, and not as values of a part.
OF_THE_LAYOUT = ("level", "parent", "unit")
# A part has exactly one of these ways to fail; a way may take two columns.
WAYS_TO_FAIL = {
    "mtbf": "mtbf",
    "failure_rate": "failure_rate",
    "reliability": "reliability",
    "failure_probability": "failure_probability",
    "reliability_min": "range",
    "reliability_max": "range",
    "weibull_shape": "weibull",
    "weibull_scale": "weibull",
    "erlang_shape": "erlang",
    "erlang_rate": "erlang",
    "failures_seen": "field_data",
    "unit_hours": "field_data",
    "availability": "availability",
    "fit_du": "fit_du",
}
# The ways that state a chance over the mission, and so need no mission time.
CHANCES = {"reliability", "failure_probability", "reliability_min", "reliability_max"}
USUAL_RESOURCES = {
    "cost": "cost|price|purchase price|purchase cost|list price|capex|"
    "preis|kosten|prix|coût|precio|costo|coste|custo|preço|prezzo|prijs|cena|stückpreis|einzelpreis",
    "weight": "weight|mass|wt|gewicht|masse|poids|peso|masa|massa|hmotnost|waga",
    "volume": "volume|vol|volumen",
    "power": "power|power consumption|power draw|leistung|puissance",
}


@dataclass(frozen=True)
class Meaning:
    """What one column holds. With a `scheme`, its values are for that scheme alone."""

    key: str
    unit: str = ""
    resource: str = ""
    scheme: str = ""

    @property
    def field(self) -> Field:
        return FIELDS[self.key]

    @property
    def is_added_to_uses(self) -> bool:
        """A spare's use or a price, which must come in the unit of the parts' own use."""
        return self.key == "spare_uses" or self.field.kind == "price"

    def is_read_under(self, measure: str) -> bool:
        if self.field.measures:
            return measure in self.field.measures
        return self.key not in {"availability": CHANCES, "pfd": WAYS_TO_FAIL}.get(measure, ())

    @property
    def path(self) -> tuple[str, ...]:
        return (*self.field.path, self.resource) if self.resource else self.field.path

    @property
    def heading(self) -> str:
        """The heading that is read as this meaning. Answers and exports are spelled so."""
        label = self.field.label
        if self.scheme:
            label = f"{SCHEMES[self.scheme][0]} {label.lower()}"
        if self.resource:
            return f"{label}: {self.resource}"
        return f"{label} ({self.unit})" if self.unit else label
