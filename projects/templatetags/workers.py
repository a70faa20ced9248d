from django import template

from projects.services.queue import health, waiting

register = template.Library()
register.simple_tag(health.live_workers)
register.simple_tag(waiting.why_waiting)
