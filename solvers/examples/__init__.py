"""Problem documents that ship with the product."""

from __future__ import annotations

import json
from importlib.resources import files
from typing import Any


def load_examples() -> dict[str, dict[str, Any]]:
    """Each example's document, by its file name without the ending."""
    found = sorted((f for f in files(__name__).iterdir() if f.name.endswith(".json")), key=str)
    return {f.name.removesuffix(".json"): json.loads(f.read_text("utf-8")) for f in found}
