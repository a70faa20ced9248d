from django import template

from projects.services.queue import health

register = template.Library()
register.simple_tag(health.live_workers)
