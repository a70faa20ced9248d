from django.http import HttpResponse
from django.shortcuts import render

from projects.access import SIGNED_IN, SignedInRequest, guard, visible
from projects.models import Activity
from projects.services.teams import inbox
from projects.services.teams.search import HITS_PER_KIND
from projects.services.teams.search import search as search_all

from .shortcuts import search_term

RECENT_PROJECTS = 6
RECENT_ACTIVITY = 8


@guard(SIGNED_IN)
def home(request: SignedInRequest) -> HttpResponse:
    activity = visible(request.user, Activity).select_related("actor", "project")
    context = {
        "waiting": inbox.waiting_for(request.user),
        "projects": inbox.projects_of(request.user)[:RECENT_PROJECTS],
        "activities": activity[:RECENT_ACTIVITY],
    }
    return render(request, "home.html", context)


@guard(SIGNED_IN)
def search(request: SignedInRequest) -> HttpResponse:
    term = search_term(request)
    hits = search_all(request.user, term) if term else {}
    context = {
        "search_term": term,
        "hits": hits,
        "found": any(hits.values()),
        "cut_short": any(len(rows) == HITS_PER_KIND for rows in hits.values()),
        "most": HITS_PER_KIND,
    }
    return render(request, "search.html", context)
