"""Writing an agreement for a new case, and changing that of a case."""

import io

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from analyzer.case.agreement import Agreement
from analyzer.errors import InputError
from analyzer.schema import MAX_TOML_BYTES
from analyzer.web.models import Case
from analyzer.web.pages.forms.agreements import DOWNLOAD, MORE, AgreementForm, StartForm
from analyzer.web.pages.views.common import CaseState, done, download, mention_others, posted, show
from analyzer.web.storage import agreements, audit, cases
from analyzer.web.storage.disk import is_disk_full
from analyzer.web.storage.files import keep, safe_name
from analyzer.web.wording import for_the_page
from analyzer.web.work import jobs

_MEDIA_TYPE = "application/toml"
_WRITTEN = "agreements"
"""In the session: the keys of those last written, so that none is lost on the way to its case."""
_MOST_WRITTEN = 10


def asked_for(request: HttpRequest, parameter: str) -> str | None:
    """The key of the agreement that the address names."""
    key = request.GET.get(parameter)
    if key and not agreements.find(key):
        raise Http404("The desk has no such agreement.")
    return key or None


def known_to(request: HttpRequest) -> list[dict[str, object]]:
    return agreements.known(request.session.get(_WRITTEN, []))


@transaction.atomic
def edit(request: HttpRequest, case_id: int | None = None) -> HttpResponse:
    state = None if case_id is None else CaseState(case_id)
    case = state.case if state else None
    stored, source = agreements.key_of(case) if case else None, asked_for(request, "from")
    is_upload = request.method == "POST" and "name" not in request.POST  # the page has two forms
    upload = StartForm(request.POST, request.FILES) if is_upload else StartForm()
    if upload.is_valid() and (key := _take_in(upload)):
        route = ("agreement", case.id) if case else ("agreement-new",)
        return done(request, "", *route, query={"from": key})

    start = agreements.find(source or stored)
    form = AgreementForm(None if is_upload else posted(request), start, agreements.find(stored))
    if form.is_valid() and form.button != MORE:
        if form.button == DOWNLOAD:
            content = io.BytesIO(agreements.as_toml(form.agreement))
            return download(content, "agreement.toml", media_type=_MEDIA_TYPE)
        key = agreements.keep_agreement(form.agreement, stored, source)
        mention_others(request, form)
        if case:
            return _change(request, case, key, form.agreement)
        _hold(request, key, form.agreement)
        said = "The agreement is kept. Now set up its case."
        return done(request, said, "case-new", query={"agreement": key})

    context = {"form": form, "upload": upload, "known": known_to(request), "stored": stored}
    context |= {"source": source and start, "status": 400 if form.errors or upload.errors else 200}
    if state:
        return state.show(request, "case_agreement", **context)
    return show(request, "new_agreement", **context)


def _take_in(upload: StartForm) -> str | None:
    """The key of the uploaded agreement. Its faults go to the form."""
    file = upload.cleaned_data["file"]
    if file.size > MAX_TOML_BYTES:
        upload.add_error("file", f"{file.name} is too large to be an agreement. Check the file.")
        return None
    kept = keep(file.chunks())
    try:
        agreements.read_kept(kept, file.name)
    except InputError as error:
        upload.add_error("file", str(error).splitlines())
        return None
    return kept.sha256


def _hold(request: HttpRequest, key: str, agreement: Agreement) -> None:
    if key not in agreements.built_in():
        others = [x for x in request.session.get(_WRITTEN, []) if x != key]
        request.session[_WRITTEN] = [*others, key][-_MOST_WRITTEN:]
        audit.record(request, "wrote an agreement", f"{agreement.name} (SHA-256 {key})")


def _change(request: HttpRequest, case: Case, key: str, agreement: Agreement) -> HttpResponse:
    """Where the case's set-up does not fit the new agreement, the two are saved together there."""
    if key == agreements.key_of(case):
        return done(request, "The agreement is unchanged.", "findings", case.id)
    try:
        with transaction.atomic():
            before = dict(case.settings)
            changes = [cases.put_under(case, key, agreements.agreement_of(case))]
            changes.append(audit.differences(before, case.settings))
            cases.check_loads(case)
            jobs.case_changed(case.id)
            audit.record(request, "changed an agreement", "; ".join(filter(None, changes)), case)
    except InputError as error:
        if is_disk_full(error):
            raise
        _hold(request, key, agreement)
        messages.warning(
            request,
            "The case is not yet under the new agreement, as its set-up does not fit it. "
            f"Change that below, and save. {for_the_page(error)}",
        )
        return done(request, "", "setup", case.id, query={"agreement": key})
    filed = " What was filed stays as it is." * case.filings.exists()
    return done(request, f"The agreement is saved.{filed}", "findings", case.id)


def file(request: HttpRequest, case_id: int) -> HttpResponse:
    case = get_object_or_404(Case, pk=case_id)
    name = f"{safe_name(case.title)}-agreement.toml"
    return download(agreements.path_of(agreements.key_of(case)), name, media_type=_MEDIA_TYPE)
