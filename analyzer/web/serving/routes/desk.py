"""The desk as a whole: users, equipment and the audit log."""

from analyzer.web.pages.views import (
    accounts,
    equipment,
    site,
)
from analyzer.web.serving.access import Open
from analyzer.web.serving.routes.table import (
    DO,
    FORM,
    SHOW,
    routes,
)

ROUTES = [
    *routes(
        Open.ANYONE,
        ("sign-in/", "sign-in", accounts.sign_in, FORM),
        ("welcome/<slug:token>/", "welcome", accounts.welcome, FORM),
        ("desk.css", "style", site.style, SHOW),
    ),
    *routes(
        Open.SIGNED_IN,
        ("assets/<str:name>", "asset", site.asset, SHOW),
        ("glossary/", "glossary", site.glossary, SHOW),
        ("sign-out/", "sign-out", accounts.sign_out, DO),
        ("password/", "password", accounts.change_password, FORM),
    ),
    *routes(
        Open.ADMINISTRATORS,
        ("equipment/", "equipment", equipment.listing, SHOW),
        ("equipment/new/", "equipment-new", equipment.edit, FORM),
        ("equipment/<int:equipment_id>/", "equipment-edit", equipment.edit, FORM),
        ("users/", "users", accounts.users, SHOW),
        ("users/new/", "user-new", accounts.edit_user, FORM),
        ("users/<int:user_id>/", "user", accounts.edit_user, FORM),
        ("users/<int:user_id>/link", "user-link", accounts.password_link, DO),
        ("audit/", "audit", site.audit_log, SHOW),
    ),
]
