"""Log lines that carry their request and run, and no secrets."""

import json
import logging
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from types import MappingProxyType

_labels: ContextVar[Mapping[str, object]] = ContextVar("labels", default=MappingProxyType({}))

# What the first group matches is kept, and the rest of the match is hidden.
SECRETS = [
    re.compile(r"(nf_[0-9a-f]{12}_)[\w-]+"),
    re.compile(r"(/join/|/password/reset/key/|/confirm-email/)[^/\s]+"),
    re.compile(r"(://[^:/@\s]*:)[^/\s]+(?=@)"),
    re.compile(r"(password=)\S+"),
]
CONTROL_CHARACTERS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f]")


@contextmanager
def labelled(**labels: object) -> Iterator[None]:
    """Add `labels` to every line logged within."""
    token = _labels.set({**_labels.get(), **labels})
    try:
        yield
    finally:
        _labels.reset(token)


def redact(text: str) -> str:
    for secret in SECRETS:
        text = secret.sub(r"\1***", text)
    return text


class Formatter(logging.Formatter):
    def __init__(self, as_json: bool = False) -> None:
        super().__init__()
        self.as_json = as_json

    def format(self, record: logging.LogRecord) -> str:
        message = redact(super().format(record))
        moment = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        head = {"time": moment, "level": record.levelname, "logger": record.name}
        labels = dict(_labels.get())
        # Django logs a failed request after the middleware has returned.
        if request_id := getattr(getattr(record, "request", None), "id", None):
            labels["request_id"] = request_id
        if self.as_json:
            return json.dumps({**head, **labels, "message": message})
        # Further lines are indented, so that no text can pass for an entry of its own.
        message = CONTROL_CHARACTERS.sub(" ", message).replace("\n", "\n    ")
        return " ".join([*head.values(), *(f"{k}={v}" for k, v in labels.items()), message])
