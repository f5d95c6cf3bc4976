"""The close of a filed complaint: their reply, before beside after, and the closing report."""

from django.db import transaction
from django.http import HttpRequest, HttpResponse

from analyzer.errors import InputError
from analyzer.web.exchange import letters
from analyzer.web.models import Job, Letter
from analyzer.web.pages.forms.edits import stamp
from analyzer.web.pages.forms.letters import LetterForm, TheirReplyForm
from analyzer.web.pages.views.common import CaseState, done, has_changed, mention_others, posted
from analyzer.web.storage import audit
from analyzer.web.work import jobs


@transaction.atomic
def overview(request: HttpRequest, case_id: int) -> HttpResponse:
    """Its form records their reply."""
    state = CaseState(case_id)
    case, before = state.case, state.case.settings.get("reply", {})
    form = TheirReplyForm(posted(request), before)
    if not form.is_valid():
        return state.show(
            request,
            "close",
            form=form,
            reply=before,
            left_out=state.left_out(),
            written=case.letters.filter(kind=Letter.Kind.CLOSING),
            closing_error=jobs.failure(case_id, Job.Kind.CLOSE),
        )
    if changes := audit.differences(before, form.table):
        case.settings["reply"] = form.table
        case.save()
        jobs.case_changed(case.id)
        audit.record(request, "recorded their reply", changes, case)
    mention_others(request, form)
    return done(request, "Their reply is recorded.", "close", case.id)


@transaction.atomic
def write(request: HttpRequest, case_id: int) -> HttpResponse:
    state = CaseState(case_id)
    case, last = state.case, state.case.filings.first()
    form = LetterForm(posted(request), case, reference=last.reference if last else "")
    form.fields["reference"].label = "The complaint's reference"
    if form.is_valid():
        if has_changed(request, case.version):
            return done(request, "", "close", case.id)
        try:
            if not (state.is_current and "closing" in state.summary):
                raise InputError("Before and after have not been compared yet. Look under Close.")
            if waiting := [one for one in case.drives.all() if not one.is_in_case]:
                raise InputError(
                    f"The drive “{waiting[0].name}” is not in the findings, and could change the "
                    "outcome. Answer for it, withdraw it or exclude it first."
                )
            letters.order_letter(Job.Kind.CLOSE, case, request.user, **form.cleaned_data)
            return done(request, "", "close", case.id)
        except InputError as error:
            form.add_error(None, str(error))
    return state.show(request, "close_write", form=form, shown=stamp(case.version))
