"""What the browser sends: all that was typed since the page was loaded.

Every save lays the whole of it over the same revision, so sending it twice does no harm, and undo
is no more than sending an earlier state.
"""

from typing import Annotated

from pydantic import AfterValidator, BaseModel, Field

from projects.services.common.text import storable

Index = Annotated[int, Field(ge=0, lt=10**9)]
Text = Annotated[str, AfterValidator(lambda text: storable(text).strip())]


class Row(BaseModel):
    """`owner` and `part` say what it began as: a place in the revision, or a signed paste.

    Only the first row of a subsystem has an `owner`.
    """

    id: str = Field(max_length=40)
    owner: Index | str | None = None
    part: tuple[Index, Index] | str | None = None
    typed: dict[Text, Text] = {}
    tools: str = ""  # Stands for the links that the row has, so that the same are not sent again.


class Entries(BaseModel):
    sheet: str = Field(pattern="^[0-9a-f]{32}$")
    base: Index
    # The colleague's revision that the author has been told of, and now saves over.
    over: Index | None = None
    # The subsystem and part of each row that the page began with. One that no row has is deleted.
    shown: list[tuple[Index, Index | None]] = []
    rows: list[Row] = []
    head: dict[Text, Text] = {}

    @property
    def texts(self) -> list[str]:
        """Without names, which may look like numbers."""
        cells = (cell for row in self.rows for cell in row.typed.items())
        return [*self.head.values(), *(t for key, t in cells if key not in ("subsystem", "part"))]
