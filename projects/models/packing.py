"""How a revision's text is stored: compressed, and as changes to an earlier text where that pays.

This is a stored format. Whatever is changed here must still unpack every row written before.
"""

import json
import zlib

# Between two subsystems, or two parts, of compact JSON. Any cut would be exact; this one is short.
SEAM = "},{"


def pack(text: str) -> bytes:
    return zlib.compress(text.encode())


def unpack(packed: bytes | memoryview) -> str:
    return zlib.decompress(packed).decode()


def changes_from(base: str, text: str) -> str:
    """A JSON list whose items are new pieces of text, or [start, stop] in the base's pieces."""
    known = base.split(SEAM)
    places = {piece: place for place, piece in enumerate(known)}
    steps: list[str | list[int]] = []
    for piece in text.split(SEAM):
        last = steps[-1] if steps else None
        if isinstance(last, list) and known[last[1] : last[1] + 1] == [piece]:
            last[1] += 1
        elif piece in places:
            steps.append([places[piece], places[piece] + 1])
        else:
            steps.append(piece)
    return json.dumps(steps, separators=(",", ":"))


def apply_changes(base: str, changes: str) -> str:
    known = base.split(SEAM)
    return SEAM.join(
        step if isinstance(step, str) else SEAM.join(known[step[0] : step[1]])
        for step in json.loads(changes)
    )
