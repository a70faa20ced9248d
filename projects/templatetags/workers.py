from django import template

from projects.services import health

register = template.Library()
register.simple_tag(health.live_workers)
