"""What a structure must give. Each `losses` has the loss of one copy, per row of the design."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from solvers.base.arrays import Floats
from solvers.documents.allocation import Design
from solvers.reliability import lives
from solvers.reliability.precise import Context, Number

FailureOf = Callable[[float], float]


class Importance(NamedTuple):
    """Of one row of a design."""

    # Birnbaum importance, P(the system works | this copy works) - P(it works | this copy fails),
    # held as its -ln so that it is never rounded to 1.
    birnbaum_loss: float
    risk_share: float  # Of all the row's copies. The shares add up to 1
    critical: bool  # Whether its failure alone fails the system


class CutSets(NamedTuple):
    """Minimal cut sets, the likeliest first: their subsystems, and the chance that all fail."""

    sets: list[tuple[list[int], float]]
    complete: bool


class Structure(ABC):
    assumption: str  # For the report

    @abstractmethod
    def loss(self, design: Design, losses: Floats) -> float: ...

    @abstractmethod
    def loss_by_column(self, design: Design, losses: Floats) -> Floats:
        """The system's loss for each column of `losses`."""

    @abstractmethod
    def loss_after_each(
        self, design: Design, losses: Floats, changes: Sequence[Mapping[int, float]]
    ) -> list[float]:
        """The system's loss with each change made alone. A change raises the losses of its rows."""

    @abstractmethod
    def precise_loss(self, ctx: Context, design: Design, losses: Sequence[Number]) -> Number: ...

    @abstractmethod
    def hidden_digits(self, design: Design, losses: Floats) -> int:
        """By how many digits the rest of the system can shrink the effect of one subsystem."""

    @abstractmethod
    def cut_sets(
        self, design: Design, losses: Floats, most: int, failure_of: FailureOf = lives.failure_of
    ) -> CutSets:
        """`failure_of` is the measure's. Only a series meets one whose loss is not -ln P(works)."""

    @abstractmethod
    def importance(self, design: Design, losses: Floats) -> list[Importance]: ...
