"""A whole scheme in one file: n units take turns, and each wears as if it ran 1/n² of the time."""

from solvers.schemes.formulas import Formula, Terms, zero_floor
from solvers.schemes.kind import ANY_COUNT, Roles, SchemeKind, no_floor, register

ROTATION = Formula(lambda schemes, which, n, x: schemes.required[which] ** 2 * x / n, zero_floor)

register(
    SchemeKind(
        key="rotation",
        position=90,
        label="Rotation",
        description="The units take turns.",
        spellings=("take turns",),
        parameters=(),
        needed_parameters=(),
        counts=ANY_COUNT,
        lives="constant_rate",
        joint="switch",
        recovers=True,
        roles=lambda k, n: Roles(needed=k, cold=n - k),
        stage_rates=lambda scheme, k, n: [k * k / n],
        terms=lambda scheme, k: Terms(ROTATION),
        precise_loss=lambda ctx, scheme, k, n, x: k * k * x / n,
        precise_floor=no_floor,
        assumptions=("Changing turns never fails.",),
    )
)
