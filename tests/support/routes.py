"""Every route of the portal, with its rule and an address that fits it."""

import re
from dataclasses import dataclass

from django.urls import URLResolver, get_resolver, reverse

ARGUMENTS = {"subsystem": 0, "part": 0, "number": 1, "extension": "xlsx", "token": "unknown"}
ARGUMENTS |= {"name": "portal"}


@dataclass
class Route:
    name: str
    pattern: str
    view: object

    @property
    def rule(self):
        return getattr(getattr(self.view, "cls", self.view), "access_rule", None)

    @property
    def is_api(self):
        return self.name.startswith("api:")

    @property
    def methods(self):
        if not hasattr(self.view, "cls"):
            return ["get", "post"]
        return [m for m in ("get", "post", "put", "patch", "delete") if hasattr(self.view.cls, m)]

    def url(self, rows):
        names = re.findall(r"<(?:\w+:)?(\w+)>", self.pattern)
        known = ARGUMENTS | ({"pk": rows[self.rule.model].pk} if self.rule.model else {})
        return reverse(self.name, kwargs={name: known[name] for name in names})


def routes(patterns=None, prefix="", namespace=""):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        pattern = prefix + str(entry.pattern)
        if isinstance(entry, URLResolver):
            inner = f"{namespace}{entry.namespace}:" if entry.namespace else namespace
            yield from routes(entry.url_patterns, pattern, inner)
        else:
            yield Route(f"{namespace}{entry.name}", pattern, entry.callback)
