"""A host may name a tile service for the browser. None is contacted here."""

import pytest
from django.test import override_settings

from analyzer.errors import InputError
from analyzer.web.serving.hosting import Hosting

TILES = "http://127.0.0.1:8123/t/{z}/{x}/{y}.png?key=a;b"


def sources(response):
    rules = response["Content-Security-Policy"].split("; ")
    return {name: allowed for name, *allowed in map(str.split, rules)}


def test_a_tile_service_is_off_by_default_and_admitted_for_images_alone(desk):
    before = sources(desk.admin.get("/"))
    assert before["img-src"] == ["'self'", "data:"]
    with override_settings(HOSTING=Hosting(tile_url=TILES, tile_credit="Made up")):
        after = sources(desk.admin.get("/"))
    assert after == before | {"img-src": ["'self'", "data:", "http://127.0.0.1:8123"]}


@pytest.mark.parametrize(
    ("options", "cure"),
    [
        ({"tile_url": ""}, "give http or https"),
        ({"tile_url": "127.0.0.1/{z}/{x}/{y}"}, "give http or https"),
        ({"tile_url": "file:///tiles/{z}/{x}/{y}"}, "give http or https"),
        ({"tile_url": "http://{s}.localhost/{z}/{x}/{y}"}, "one host"),
        ({"tile_url": "http://*/{z}/{x}/{y}"}, "one host"),
        ({"tile_url": "http://localhost;script-src/{z}/{x}/{y}"}, "one host"),
        ({"tile_url": "http://me:secret@localhost/{z}/{x}/{y}"}, "one host"),
        ({"tile_url": "http://localhost:99999/{z}/{x}/{y}"}, "one host"),
        ({"tile_url": "http://localhost/{z}/{x}.png"}, "give {z}, {x} and {y}"),
        ({"tile_url": "http://localhost/{z}/{x}/{y}?key={key}"}, "nothing else in braces"),
        ({"public_url": "https://localhost"}, "Give an https address"),
        ({"tile_credit": " "}, "Give --tile-credit"),
        ({"tile_url": None}, "Give --tile-url too"),
    ],
)
def test_a_tile_service_that_cannot_work_is_refused_with_its_cure(options, cure):
    with pytest.raises(InputError) as refusal:
        Hosting(**{"tile_url": TILES, "tile_credit": "Made up"} | options)
    assert cure in str(refusal.value)
