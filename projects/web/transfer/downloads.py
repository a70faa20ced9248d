from collections.abc import Callable

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_safe

from projects.access import SIGNED_IN, Rule, SignedInRequest, guard
from projects.models import Run, System
from projects.services.common.errors import Refused
from projects.services.decisions import downloads
from projects.services.systems.fault_labels import plain_text
from projects.web.shortcuts import whole_number
from solvers import ProblemError


@guard(Rule(System))
@require_safe
def system(request: SignedInRequest, system: System, extension: str) -> HttpResponse:
    number = whole_number(request.GET.get("revision"))
    if number is None and "revision" in request.GET:
        raise Http404
    return _file_or_reason(
        request, lambda: downloads.system_file(system, extension, number), system
    )


@guard(Rule(Run))
@require_safe
def result(request: SignedInRequest, run: Run, extension: str) -> HttpResponse:
    return _file_or_reason(request, lambda: downloads.run_file(run, extension), run.system)


@guard(SIGNED_IN)
@require_safe
def template(request: SignedInRequest, extension: str) -> HttpResponse:
    return downloads.template_file(extension)


def _file_or_reason(
    request: SignedInRequest, make: Callable[[], HttpResponse], back: System
) -> HttpResponse:
    try:
        return make()
    except ProblemError as error:
        reason = plain_text(str(error.faults[0]))
        messages.error(request, f"There is no file to download. {reason}")
    except Refused as refusal:
        messages.error(request, refusal.message)
    return redirect(back)
