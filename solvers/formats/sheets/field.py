"""What is known of each thing that a column can hold."""

from typing import Literal, NamedTuple

Level = Literal["subsystem", "scheme", "part"]
Kind = Literal[
    "name", "prose", "number", "share", "time", "rate", "use", "price", "list", "truth", "word",
    "schemes",
]  # fmt: skip


class Field(NamedTuple):
    """`path` leads to the value within its subsystem, scheme or part. Better aliases come first.

    With `measures`, only those read it, and the others pass its column over.
    """

    label: str
    level: Level
    kind: Kind
    path: tuple[str, ...]
    aliases: str = ""
    measures: tuple[str, ...] = ()
