"""A user's upload tokens."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from analyzer.web.models import UploadToken
from analyzer.web.pages.forms.accounts import TokenForm
from analyzer.web.pages.views.common import done, posted, show
from analyzer.web.storage import tokens, transfers

_MADE_FROM = "token_made_from"


def listing(request: HttpRequest) -> HttpResponse:
    """A new token is in this one answer alone: not in the session, and not in an address."""
    form, secret = TokenForm(posted(request)), None
    if form.is_valid():
        sending = request.POST.get("csrfmiddlewaretoken")  # new each time that the form is shown
        if sending and request.session.get(_MADE_FROM) == sending:
            return done(request, "That token was made already, and is shown only once.", "tokens")
        request.session[_MADE_FROM] = sending
        secret = tokens.new_token(request, request.user, form.cleaned_data["label"])
        form = TokenForm(None)
    hosting = settings.HOSTING
    others = UploadToken.objects.filter(revoked=None).exclude(user=request.user)
    return show(
        request,
        "tokens",
        form=form,
        secret=secret,
        desk=hosting.url if hosting.public_url else request.build_absolute_uri("/").rstrip("/"),
        tokens=request.user.tokens.all(),
        others=others.select_related("user") if request.user.is_administrator else None,
        unfinished=transfers.unfinished(request.user),
    )


def revoke(request: HttpRequest, token_id: int) -> HttpResponse:
    allowed = UploadToken.objects if request.user.is_administrator else request.user.tokens
    token = get_object_or_404(allowed, pk=token_id)
    tokens.revoke(request, allowed.filter(pk=token_id))
    return done(request, f"The token “{token.label}” is revoked.", "tokens")
