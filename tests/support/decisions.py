"""Runs to look at, and a reading of pages that does not depend on their markup."""

import json
import re
from html import unescape
from itertools import product

from django.utils.html import strip_tags

from projects.services.runs import actions
from projects.services.systems import saving
from tests.support.cast import cooling_loop


def solved(cast, document, **options):
    system = saving.create_system(cast.project, cast.owner, document)
    return actions.start_run(system, cast.editor, **options)


def kept(system, actor, pumps, valves, name=""):
    """A design of the cooling loop, given by hand."""
    design = [{"subsystem": "Pump", "units": pumps}, {"subsystem": "Valve", "units": valves}]
    return actions.start_run(system, actor, kind="evaluate", params={"design": design}, name=name)


def with_target(reliability=0.95):
    return cooling_loop() | {"goal": {"minimize": "cost", "reliability": reliability}}


def one_stage(part, mission_hours=None, **keys):
    document = {"subsystems": [{"name": "Only", "parts": [{"name": "P", **part}], **keys}]}
    return document | ({"mission_hours": mission_hours} if mission_hours else {})


def cooling_designs(most_cost):
    """Failure probability, cost, pumps and valves of every design, the most reliable first."""
    return sorted(
        (1 - (1 - 0.1**pumps) * (1 - 0.2**valves), cost, pumps, valves)
        for pumps, valves in product(range(1, 20), repeat=2)
        if (cost := 10 * pumps + 5 * valves) <= most_cost
    )


def text_of(response, section=None):
    """The words of a page, or of its section with this id, with single spaces between them."""
    page = re.sub(r"<script.*?</script>", "", response.content.decode(), flags=re.DOTALL)
    if section:
        page = re.search(rf'<section[^>]* id="{section}".*?</section>', page, re.DOTALL)[0]
    spaced = re.sub(r"</?(td|th|dt|dd|div|small|p|li|h2|h3)\b", r" \g<0>", page)
    return " ".join(unescape(strip_tags(spaced)).split())


def chart_of(response, name):
    found = re.search(rf'id="chart-{name}-data"[^>]*>(.*?)</script>', response.content.decode())
    return json.loads(found[1])
