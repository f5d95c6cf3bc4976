"""Words and figures for the templates."""

from datetime import datetime
from types import SimpleNamespace
from typing import Any

from django import template
from django.conf import settings
from django.http import HttpRequest
from django.utils.html import json_script

from analyzer import words
from analyzer.report import answer, figures, labels
from analyzer.version import __version__
from analyzer.web.pages import glossary

register = template.Library()
register.filter("metres", words.length)
register.filter("line_name", words.line_name)
register.filter("margin", figures.margin)
register.filter("set_aside", labels.set_aside)


def site(request: HttpRequest) -> dict[str, Any]:
    return {"version": __version__, "max_upload_mb": settings.HOSTING.max_upload_mb}


@register.filter
def cell_name(row: dict[str, Any]) -> str:
    return answer.cell_name(SimpleNamespace(**row))


@register.filter
def place(row: dict[str, Any], line: str) -> str:
    """`line` is the agreement's."""
    return words.place(SimpleNamespace(**row), line)


@register.filter
def road_name(row: dict[str, Any], line: str) -> str:
    """With its name and the nearest place, where those are known."""
    return answer.on_the_ground(SimpleNamespace(**{"near": "", "road_name": ""} | row), line)


@register.filter
def origin_question(row: dict[str, Any]) -> str:
    return answer.origin_question(SimpleNamespace(**row))


@register.filter
def verdict(row: dict[str, Any]) -> str:
    return answer.VERDICT_WORDS[row["verdict"]]


@register.filter
def outcome(key: str) -> str:
    return key.replace("_", " ").capitalize()


@register.filter
def origin(row: dict[str, Any]) -> str:
    return labels.origin(SimpleNamespace(**row))


@register.filter
def remarks(row: dict[str, Any], complainant: str) -> list[str]:
    return labels.remarks(SimpleNamespace(**row), complainant)


@register.filter
def number(value: float | None, form: str = ",") -> str:
    """`form` is a format specification. What is missing is a dash."""
    return "–" if value is None or value == "" else format(value, form).replace("-", "−")


@register.filter
def moment(text: str | None) -> datetime | None:
    return datetime.fromisoformat(text) if text else None


@register.simple_tag(takes_context=True)
def page_link(context: template.Context, key: str, number: int) -> str:
    query = context["request"].GET.copy()
    query[key] = number
    return f"?{query.urlencode()}"


@register.simple_tag
def explain_terms() -> str:
    """Has `terms.js` explain each term where the page first uses it, whoever wrote the words."""
    terms = [{"name": x.name, "meaning": x.meaning, "words": x.spellings} for x in glossary.TERMS]
    return json_script({"terms": terms, "before_a_figure": glossary.BEFORE_A_FIGURE}, "glossary")
