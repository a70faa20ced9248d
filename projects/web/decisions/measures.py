"""How the pages speak in each measure. Every `failure` is a result's `failure_probability`."""

import math
from decimal import ROUND_CEILING, Context
from typing import NamedTuple

from projects.services.common.run_figures import sure_sil
from projects.services.documents.drafts import Document
from projects.web.numbers import localised
from solvers.base.tolerances import LOSS_ERROR
from solvers.documents.goals import HOURS_PER_YEAR, MINUTES_PER_YEAR, is_mission
from solvers.evaluation.requirements import target_of
from solvers.vocabulary import MEASURES, format_amount, format_downtime, format_probability

from . import wording

_THREE_DIGITS_UP = Context(prec=3, rounding=ROUND_CEILING)


class Stat(NamedTuple):
    label: str
    value: str
    note: str
    is_further: bool = False  # It is neither the measure's `figure` nor its `risk`
    in_full: str = ""  # Where `value` has fewer digits


class MissionWording:
    """Tables have two columns for a design: `works` over `figure`, and `fails` over `risk`."""

    fails = "Failure probability"
    # The same within a sentence, and before a number.
    risk_noun, risk_verb = "failure probability", "Fails"
    chance_noun = "reliability"
    loss = "−ln R"
    remains = "The risk that remains"
    stops = "stops the system"
    less_risky, as_risky = "less likely to fail than", "as likely to fail as"
    caveat = ""

    def __init__(self, key: str) -> None:
        self.key, self.is_mission, self._words = key, is_mission(key), MEASURES[key]
        self.works, self.better, self.best = self._words.works, self._words.better, self._words.best
        self.label, self.repaired = self._words.label, key != "reliability"

    @property
    def headline(self) -> str:
        """The heading over `lead`."""
        return self.works

    def figure(self, failure: float, notation: str = "") -> str:
        return (
            wording.reliability_in(notation, failure) if notation else self._words.figure(failure)
        )

    def plotted(self, failure: float) -> float:
        """In the unit of `fails`."""
        return failure

    def risk(self, failure: float, notation: str = "") -> str:
        return wording.failure_in(notation, failure) if notation else format_probability(failure)

    def risk_said(self, failure: float, notation: str = "") -> str:
        """`risk`, away from its heading."""
        return self.risk(failure, notation)

    def rough(self, failure: float, digits: int = 3) -> str:
        """`risk_said` for a figure that was found by sampling."""
        return self.risk_said(float(f"{failure:.{digits}g}"))

    def band(self, failure: float) -> str:
        return ""

    def lead(self, failure: float, notation: str = "") -> str:
        """The one figure of a list, which has `aside` under it."""
        return self.figure(failure, notation) if notation else self._words.figure(failure, 5)

    def aside(self, failure: float, notation: str = "") -> str:
        return f"{self.risk_verb.lower()} {self.risk_said(failure, notation)}"

    def in_brief(self, failure: float) -> str:
        """Tells both the measure and the figure."""
        return self.aside(failure)

    def tooltip(self, failure: float) -> list[str]:
        return [
            f"{self.works} {self.figure(failure)}",
            f"{self.risk_verb} {self.risk_said(failure)}",
        ]

    def outlook(self, failure: float, mission_hours: float | None) -> str:
        return wording.outlook(failure, mission_hours)

    def moved(self, before: float, after: float) -> str:
        was, now = wording.reliability(before), wording.reliability(after)
        return _moved("reliability", after < before, was, now)

    def target(self, goal: Document) -> str:
        """As it was given, after "the target of"."""
        return wording.target(_allowed(goal))

    def requirement(self, goal: Document) -> str:
        return f"a reliability of at least {self.figure(_allowed(goal))}"

    def target_label(self, goal: Document) -> str:
        """Under or after the word "Target"."""
        return self.figure(_allowed(goal)) if self.is_mission else self.target(goal)

    def stats(self, result: Document) -> list[Stat]:
        """The figures that only this measure has."""
        return []


class AvailabilityWording(MissionWording):
    fails = "Downtime (min a year)"
    risk_noun, risk_verb = "downtime", "Down"
    chance_noun = "availability"
    loss = "−ln A, which is nearly its downtime"
    remains = "The downtime that remains"
    less_risky, as_risky = "less downtime than", "as much downtime as"

    def plotted(self, failure: float) -> float:
        return failure * MINUTES_PER_YEAR

    def risk(self, failure: float, notation: str = "") -> str:
        return wording.digits(self.plotted(failure), 4)

    def risk_said(self, failure: float, notation: str = "") -> str:
        return localised(format_downtime(failure))

    def outlook(self, failure: float, mission_hours: float | None) -> str:
        if failure <= 0:
            return "As its parts are stated, it is never down."
        figure, down = _percent(failure), self.risk_said(failure)
        return f"Its availability is {figure}: on average it is down {down}."

    def moved(self, before: float, after: float) -> str:
        return _moved("downtime", after > before, self.risk_said(before), self.risk_said(after))

    def target(self, goal: Document) -> str:
        if (minutes := goal.get("downtime_minutes_per_year")) is not None:
            return f"{localised(format_amount(minutes))} min a year"
        return super().target(goal)

    def requirement(self, goal: Document) -> str:
        if goal.get("downtime_minutes_per_year") is not None:
            return f"a downtime of at most {self.target(goal)}"
        return f"an availability of at least {self.target(goal)}"

    def stats(self, result: Document) -> list[Stat]:
        failure, outages = result["failure_probability"], result["outages_per_year"]
        downtime = self.risk_said(failure).removesuffix(" a year")
        stats = [
            Stat(
                "Availability",
                _percent(failure),
                _nines(failure),
                in_full=self.figure(failure),
            ),
            Stat("Downtime a year", downtime, f"unavailability {format_probability(failure)}"),
        ]
        if outages and result["mtbf_hours"] is not None:
            between = f"up {_span(result['mtbf_hours'])} between them"
            stats.append(Stat("Outages a year", wording.digits(outages), between, True))
            stats.append(
                Stat(
                    "Mean outage", _span(result["mean_outage_hours"]), "from down to up again", True
                )
            )
        return stats


class SafetyWording(MissionWording):
    fails = "PFD"
    risk_noun, risk_verb = "PFD", "PFD"
    chance_noun = "chance of acting on a demand"
    loss = "PFD"
    stops = "defeats the safety function"
    caveat = (
        "A PFD alone does not establish a SIL. That also takes hardware fault tolerance, "
        "systematic capability and a managed safety life cycle."
    )

    @property
    def headline(self) -> str:
        return "PFD"

    def figure(self, failure: float, notation: str = "") -> str:
        return wording.digits(1 / failure, 4) if failure > 1e-300 else "unlimited"

    def band(self, failure: float) -> str:
        return f"SIL {sil}" if (sil := sure_sil(failure)) else "below SIL 1"

    def lead(self, failure: float, notation: str = "") -> str:
        return self.risk(failure, notation)

    def aside(self, failure: float, notation: str = "") -> str:
        return "in the band of " * bool(sure_sil(failure)) + self.band(failure)

    def in_brief(self, failure: float) -> str:
        return f"PFD {self.risk(failure)}, {self.band(failure)}"

    def tooltip(self, failure: float) -> list[str]:
        return [self.in_brief(failure), f"Risk reduction {self.figure(failure)}"]

    def outlook(self, failure: float, mission_hours: float | None) -> str:
        if failure <= 0:
            return "As its parts are stated, it acts on every demand."
        return (
            f"Its PFD is {self.risk(failure)}, {self.aside(failure)}: "
            f"the chance that it fails on a demand is {wording.odds(failure)}."
        )

    def moved(self, before: float, after: float) -> str:
        return _moved("the PFD", after > before, self.risk(before), self.risk(after))

    def target(self, goal: Document) -> str:
        return (
            f"SIL {goal['sil']}" if goal.get("sil") else f"PFD {goal['pfd']!r}".replace("e-0", "e-")
        )

    def requirement(self, goal: Document) -> str:
        if goal.get("sil"):
            return f"a PFD under {self.risk(_allowed(goal))}, for {self.target(goal)}"
        return f"a PFD of at most {self.target(goal).removeprefix('PFD ')}"

    def stats(self, result: Document) -> list[Stat]:
        failure, sil = result["failure_probability"], result["sil"]
        band = f"PFD under {10.0**-sil:g}" if sil else "PFD of 0.1 or more"
        return [
            Stat("PFD", self.risk(failure), "chance of failing on a demand"),
            Stat("SIL band", f"SIL {sil}" if sil else "None", band, True),
            Stat("Risk reduction", self.figure(failure), "1 over the PFD"),
        ]


_KINDS = {"availability": AvailabilityWording, "pfd": SafetyWording}
WORDINGS = {key: _KINDS.get(key, MissionWording)(key) for key in MEASURES}
MISSION = WORDINGS["reliability"]


def _allowed(goal: Document) -> float:
    return float(target_of(goal) or 0)


def _moved(noun: str, rose: bool, was: str, now: str) -> str:
    return f"{noun} {'rose' if rose else 'fell'} " + ("a little" if was == now else f"from {was}")


def _span(hours: float) -> str:
    units = ((2 * HOURS_PER_YEAR, HOURS_PER_YEAR, "years"), (96, 24, "days"), (2, 1, "h"))
    for least, size, unit in (*units, (1 / 60, 1 / 60, "min")):
        if hours >= least:
            return f"{wording.digits(hours / size)} {unit}"
    return f"{wording.digits(3600 * hours)} s"


def _percent(failure: float) -> str:
    """Never rounded up to a nine that it does not have."""
    round_figure = float(f"{failure:.0e}")
    if f"{failure:.1e}".startswith("1.0") and failure > round_figure * (1 + LOSS_ERROR):
        return wording.target(float(_THREE_DIGITS_UP.create_decimal(failure)))
    return wording.reliability(failure)


def _nines(failure: float) -> str:
    if failure <= 0:
        return "never down"
    nines = math.floor(-math.log10(failure) + LOSS_ERROR)
    return f"{nines} nine{'s' * (nines > 1)}" if nines else "under one nine"
