"""A person's notifications, and which of them are mailed too."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from projects.access import SIGNED_IN, SignedInRequest, guard
from projects.models import Notification
from projects.services.notices import notifications

from .shortcuts import page_of, posted, whole_number


class MailForm(forms.Form):
    kinds = forms.MultipleChoiceField(
        label="Mail me about",
        choices=Notification.Kind.choices,
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )


@guard(SIGNED_IN)
def inbox(request: SignedInRequest) -> HttpResponse:
    rows = notifications.inbox_of(request.user)
    if "open" in request.POST:
        opened = get_object_or_404(rows, pk=whole_number(request.POST["open"]))
        notifications.mark_read(request.user, [opened.pk])
        return redirect(opened)
    if request.method == "POST":
        # One that arrived after the page was shown has not been seen.
        seen = rows.filter(pk__lte=whole_number(request.POST.get("newest")) or 0)
        notifications.mark_read(request.user, seen.values_list("pk", flat=True))
        return redirect("inbox")
    only_unread = "unread" in request.GET
    page = page_of(request, rows.filter(read_at=None) if only_unread else rows)
    return render(request, "inbox/list.html", {"page": page, "only_unread": only_unread})


@guard(SIGNED_IN)
def mail_choices(request: SignedInRequest) -> HttpResponse:
    form = MailForm(posted(request), initial={"kinds": notifications.mailed_kinds(request.user)})
    if form.is_valid():
        notifications.choose_mail(request.user, form.cleaned_data["kinds"])
        messages.success(request, "Your choice is saved.")
        return redirect("mail_choices")
    return render(request, "inbox/mail.html", {"form": form})
