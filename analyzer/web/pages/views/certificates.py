"""The certificates that signatures are checked against."""

from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from analyzer.web.exchange import papers
from analyzer.web.models import Case, Certificate
from analyzer.web.pages.forms.letters import CertificateForm
from analyzer.web.pages.views.common import done, posted, sent_files, show
from analyzer.web.storage import audit
from analyzer.web.storage.agreements import agreement_of, built_in


@transaction.atomic
def listing(request: HttpRequest) -> HttpResponse:
    agreements = [*built_in().values(), *map(agreement_of, Case.objects.all())]
    parties = {code: name for one in agreements for code, name in one.parties.items()}
    form = CertificateForm(posted(request), sent_files(request), parties)
    if not form.is_valid():
        return show(request, "certificates", form=form, rows=Certificate.objects.all())
    party = form.cleaned_data["party"]
    for one in form.cleaned_data["file"]:
        facts = {"name": one.name, "valid_until": one.valid_until, "pem": one.pem.decode()}
        Certificate.objects.get_or_create(party=party, sha256=one.sha256, defaults=facts)
        audit.record(request, "trusted a certificate", f"{party}: {one.name}, SHA-256 {one.sha256}")
    papers.examine_unvouched()
    return done(request, "Check the fingerprint below against the owner's.", "certificates")


@transaction.atomic
def delete(request: HttpRequest, certificate_id: int) -> HttpResponse:
    one = get_object_or_404(Certificate, pk=certificate_id)
    audit.record(request, "removed a certificate", f"{one.party}: {one.name}, SHA-256 {one.sha256}")
    one.delete()
    return done(request, "The certificate is removed.", "certificates")
