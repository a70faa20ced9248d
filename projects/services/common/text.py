import re

from .errors import Refused

# Control characters but tab and line ends, and halves of surrogate pairs.
UNSTORABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff]")

NAME_LENGTH = 200
PROSE_LENGTH = 10_000


def clean_text(value: str, field: str, max_length: int, *, required: bool = False) -> str:
    """`value` without outer spaces, or a refusal that names `field`."""
    value = value.strip()
    if required and not value:
        raise Refused("This cannot be empty.", field)
    if len(value) > max_length:
        raise Refused(f"Use at most {max_length:,} characters; this has {len(value):,}.", field)
    if found := UNSTORABLE.search(value):
        raise Refused(f"The character U+{ord(found[0]):04X} is not allowed.", field)
    return value


def storable(value: object) -> str:
    """Text that any database takes, for search terms and for copies of a document's names."""
    return UNSTORABLE.sub("\ufffd", str(value))
