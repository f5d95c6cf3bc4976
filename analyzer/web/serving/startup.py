"""Django, set up for one data folder. Call `open_desk` before importing a model."""

from typing import Any

import django
from django.conf import settings
from django.core.management import call_command
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor

from analyzer.errors import InputError
from analyzer.resources import TEMPLATES
from analyzer.version import __version__
from analyzer.web.serving.hosting import Hosting
from analyzer.web.storage.backup import copy_database
from analyzer.web.storage.data_folder import DataFolder

FORM_BYTES = 2_000_000
"""The most text that one form may hold, its files apart."""
MAX_FILES = 500
"""In one upload."""


def open_desk(data: DataFolder, hosting: Hosting) -> None:
    data.create()
    settings.configure(**_settings(data, hosting))
    django.setup()


def migrate(data: DataFolder) -> None:
    """Bring the database up to this version, keeping a copy of it as it was."""
    if is_outdated(data):
        earlier = data.root / f"desk-before-{__version__}.sqlite3"
        if MigrationExecutor(connection).loader.applied_migrations and not earlier.exists():
            copy_database(data.database, earlier)
        call_command("migrate", verbosity=0, interactive=False)


def is_outdated(data: DataFolder) -> bool:
    try:
        executor = MigrationExecutor(connection)
    except DatabaseError as error:
        raise data.unreadable(error) from error
    loader = executor.loader
    if set(loader.applied_migrations) - set(loader.disk_migrations):
        raise InputError(
            f"{data.root}: was last used by a newer Borderfield than {__version__}. "
            "Upgrade, or restore a backup that this version made."
        )
    return bool(executor.migration_plan(loader.graph.leaf_nodes()))


def _settings(data: DataFolder, hosting: Hosting) -> dict[str, Any]:
    validators = "django.contrib.auth.password_validation"
    return {
        "DATA": data,
        "HOSTING": hosting,
        "SECRET_KEY": data.secret_key(),
        "ALLOWED_HOSTS": hosting.host_names,
        "ROOT_URLCONF": "analyzer.web.serving.urls",
        "INSTALLED_APPS": [
            "django.contrib.auth",
            "django.contrib.contenttypes",
            "django.contrib.sessions",
            "django.contrib.messages",
            "analyzer.web",
        ],
        "MIDDLEWARE": [
            "django.middleware.security.SecurityMiddleware",
            "analyzer.web.serving.headers.protective_headers",
            "analyzer.web.serving.interface.refusals_in_json",
            "django.contrib.sessions.middleware.SessionMiddleware",
            "django.middleware.common.CommonMiddleware",
            "django.contrib.auth.middleware.AuthenticationMiddleware",
            "django.contrib.messages.middleware.MessageMiddleware",
            "analyzer.web.serving.access.RoleMiddleware",  # before the CSRF check reads a body
            "django.middleware.csrf.CsrfViewMiddleware",
        ],
        "TEMPLATES": [
            {
                "BACKEND": "django.template.backends.django.DjangoTemplates",
                "DIRS": [TEMPLATES],
                "OPTIONS": {
                    "builtins": ["analyzer.web.pages.filters"],
                    "context_processors": [
                        "django.template.context_processors.request",
                        "django.contrib.auth.context_processors.auth",
                        "django.contrib.messages.context_processors.messages",
                        "analyzer.web.pages.filters.site",
                    ],
                },
            }
        ],
        "DATABASES": {
            "default": {
                "ENGINE": "django.db.backends.sqlite3",
                "NAME": data.database,
                # Writers queue up instead of failing, and a commit is on the disk.
                "OPTIONS": {
                    "transaction_mode": "IMMEDIATE",
                    "timeout": 60,
                    "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
                },
            }
        },
        "DEFAULT_AUTO_FIELD": "django.db.models.BigAutoField",
        "AUTH_USER_MODEL": "web.User",
        "AUTH_PASSWORD_VALIDATORS": [
            {"NAME": f"{validators}.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
            {"NAME": f"{validators}.UserAttributeSimilarityValidator"},
            {"NAME": f"{validators}.CommonPasswordValidator"},
            {"NAME": f"{validators}.NumericPasswordValidator"},
        ],
        "LOGIN_URL": "sign-in",
        "MESSAGE_STORAGE": "django.contrib.messages.storage.session.SessionStorage",
        "SESSION_COOKIE_NAME": "borderfield_session",
        "CSRF_COOKIE_NAME": "borderfield_csrf",
        "SESSION_COOKIE_SECURE": hosting.uses_tls,
        "CSRF_COOKIE_SECURE": hosting.uses_tls,
        "CSRF_COOKIE_HTTPONLY": True,
        "CSRF_TRUSTED_ORIGINS": [hosting.url] if hosting.public_url else [],
        "CSRF_FAILURE_VIEW": "analyzer.web.pages.views.site.expired_form",
        "SECURE_HSTS_SECONDS": 365 * 86400 if hosting.uses_tls else 0,
        "DATA_UPLOAD_MAX_MEMORY_SIZE": FORM_BYTES,
        "DATA_UPLOAD_MAX_NUMBER_FILES": MAX_FILES,
        "DATA_UPLOAD_MAX_NUMBER_FIELDS": 20_000,  # the set-up lists each tile of terrain
        "FILE_UPLOAD_HANDLERS": [
            "django.core.files.uploadhandler.MemoryFileUploadHandler",
            "analyzer.web.serving.spool.SpoolingHandler",
        ],
        "TIME_ZONE": "UTC",
        "USE_I18N": False,
        "LANGUAGE_CODE": "und",  # no locale, whose date formats would override these:
        "DATE_FORMAT": "Y-m-d",
        "DATETIME_FORMAT": r"Y-m-d H:i \U\T\C",
        "LOGGING": {
            "version": 1,
            "disable_existing_loggers": False,
            "formatters": {"dated": {"format": "%(asctime)s %(levelname)s %(message)s"}},
            "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "dated"}},
            "root": {"handlers": ["stderr"], "level": "WARNING"},
            "loggers": {"django": {"level": "ERROR"}, "waitress.queue": {"level": "ERROR"}},
        },
    }
