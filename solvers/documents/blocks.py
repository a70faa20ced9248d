"""The `structure` of a problem: which subsystems must work for the system to work."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Discriminator, Field, Tag

from solvers.documents.fields import NUMBER_TAG, OBJECT_TAG, Count, Document, Name, form_of

# A group has exactly one of these.
GROUP_KEYS = ("series", "parallel", "at_least", "paths", "network")


def _one_or_many(value: object) -> str:
    return OBJECT_TAG if isinstance(value, list) else NUMBER_TAG


Nodes = Annotated[
    Annotated[Name, Tag(NUMBER_TAG)] | Annotated[list[Name], Field(min_length=1), Tag(OBJECT_TAG)],
    Discriminator(_one_or_many),
]


class Link(Document):
    """Joins two nodes while the block that it runs through works."""

    source: Name = Field(alias="from")
    to: Name
    through: Block | None = Field(None, description="Without one, the link never fails")
    one_way: bool = False

    @property
    def directions(self) -> list[tuple[str, str]]:
        return [(self.source, self.to)] + [(self.to, self.source)] * (not self.one_way)


class Network(Document):
    """Works while every `to` node is reached from `from`."""

    source: Name = Field(alias="from")
    to: Nodes
    links: list[Link] = Field(min_length=1)

    @property
    def targets(self) -> list[str]:
        return [self.to] if isinstance(self.to, str) else self.to


class Group(Document):
    """Blocks that are joined in exactly one of five ways."""

    name: Name | None = None
    series: Blocks | None = Field(None, description="Works while all work")
    parallel: Blocks | None = Field(None, description="Works while any works")
    at_least: Count | None = Field(None, description="Works while this many of `of` work")
    of: Blocks | None = None
    paths: Annotated[list[Blocks], Field(min_length=1)] | None = Field(
        None, description="Works while every block of some path works"
    )
    network: Network | None = None

    @property
    def blocks(self) -> list[Block]:
        """Its members. Each path is a series."""
        if self.network:
            return [link.through for link in self.network.links if link.through is not None]
        if self.paths:
            return [Group.model_construct(series=path) for path in self.paths]
        return self.series or self.parallel or self.of or []

    @property
    def joint(self) -> Literal["series", "parallel"] | None:
        """However it is written."""
        if self.series or (self.of and self.at_least == len(self.of)):
            return "series"
        return "parallel" if self.parallel or self.paths or self.at_least == 1 else None


Block = Annotated[
    Annotated[Name, Tag(NUMBER_TAG)] | Annotated[Group, Tag(OBJECT_TAG)], Discriminator(form_of)
]
Blocks = Annotated[list[Block], Field(min_length=1)]
Group.model_rebuild()
Link.model_rebuild()
Network.model_rebuild()


def names_in(block: Block) -> Iterator[str]:
    """Each subsystem, as often as it is named."""
    if isinstance(block, str):
        yield block
    else:
        for member in block.blocks:
            yield from names_in(member)
