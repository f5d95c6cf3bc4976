"""What passes between the administrations."""

from analyzer.web.pages.views import (
    certificates,
    closing,
    incoming,
    letters,
    register,
)
from analyzer.web.serving.access import Open
from analyzer.web.serving.routes.table import (
    CASE,
    DO,
    FILING,
    FORM,
    INCOMING,
    LETTER,
    SHOW,
    routes,
)

ROUTES = [
    *routes(
        Open.ADMINISTRATORS,
        (FILING + "attach/", "filing-attach", letters.attach, FORM),
        (CASE + "close/", "close", closing.overview, FORM),
        (CASE + "close/write/", "close-write", closing.write, FORM),
        (CASE + "letters/", "letters", letters.listing, FORM),
        (CASE + "letters/request/", "ask", letters.ask, FORM),
        (INCOMING, "incoming", incoming.detail, FORM),
        (INCOMING + "files/<str:name>", "incoming-file", incoming.original, SHOW),
        (INCOMING + "stations/<int:number>/", "change", incoming.try_change, FORM),
        (INCOMING + "reply/", "reply", incoming.reply, FORM),
        (INCOMING + "list", "list-stations", incoming.list_stations, DO),
        (INCOMING + "decide/", "decide", incoming.decide, FORM),
        (LETTER, "letter", letters.detail, FORM),
        (LETTER + "files/<str:name>", "letter-file", letters.written_file, SHOW),
        (LETTER + "attach/", "letter-attach", letters.attach, FORM),
        (LETTER + "follow-up/", "follow-up", letters.follow_up, FORM),
        ("papers/<int:paper_id>/file", "paper-file", letters.paper_file, SHOW),
        ("certificates/", "certificates", certificates.listing, FORM),
        ("certificates/<int:certificate_id>/delete", "certificate-delete", certificates.delete, DO),
        ("register/", "register", register.listing, SHOW),
        ("register/deadlines.ics", "deadlines", register.calendar, SHOW),
        ("register/<int:entry_id>/reminder.eml", "reminder", register.reminder, SHOW),
        ("register/new/", "entry-new", register.edit, FORM),
        ("register/<int:entry_id>/", "entry", register.edit, FORM),
        ("register/<int:entry_id>/delete", "entry-delete", register.delete, DO),
    ),
]
