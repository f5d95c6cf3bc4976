"""Levels read in greyscale and for the colour-blind."""

from itertools import combinations

import numpy as np
import pytest

from analyzer.maps import symbols

# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
SIGHTS = {
    "normal": np.eye(3),
    "protanopia": [[0.1523, 1.0526, -0.2049], [0.1145, 0.7863, 0.0992], [-0.0039, -0.0481, 1.052]],
    "deuteranopia": [[0.3673, 0.8606, -0.228], [0.2801, 0.6725, 0.0474], [-0.0118, 0.0429, 0.9689]],
    "tritanopia": [[1.2555, -0.0767, -0.1788], [-0.0784, 0.9308, 0.1476], [0.0047, 0.6914, 0.3039]],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def lab(code, sight="normal"):
    """CIELAB of an sRGB colour."""
    rgb = np.array(list(bytes.fromhex(code[1:]))) / 255
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    xyz = TO_XYZ @ (SIGHTS[sight] @ linear).clip(0, 1) / TO_XYZ.sum(axis=1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def test_the_yardstick_confuses_red_and_green_as_a_deuteranope_does():
    assert lab("#ff0000") == pytest.approx([53.2, 80.1, 67.2], abs=0.1)
    red, green = "#c85a3c", "#7d8a37"
    assert np.linalg.norm(lab(red) - lab(green)) > 50
    assert np.linalg.norm(lab(red, "deuteranopia") - lab(green, "deuteranopia")) < 10


@pytest.mark.parametrize("sight", SIGHTS)
def test_each_level_is_clearly_darker_than_the_one_below(sight):
    assert np.diff([lab(x.colour, sight)[0] for x in symbols.LEVELS]).max() < -10


@pytest.mark.parametrize("sight", SIGHTS)
@pytest.mark.parametrize(
    "scale", [symbols.LEVELS, symbols.VERDICTS.values(), symbols.COVER.values()]
)
def test_no_two_colours_of_a_scale_look_alike(scale, sight):
    colours = [lab(x.colour, sight) for x in scale]
    assert min(np.linalg.norm(a - b) for a, b in combinations(colours, 2)) > 12


def test_shape_and_size_change_at_the_limit():
    under, over = symbols.LEVELS[:2], symbols.LEVELS[2:]
    assert not {x.shape for x in under} & {x.shape for x in over}
    assert min(x.size for x in over) > 1.3 * max(x.size for x in under)


def test_a_graver_verdict_is_wider_and_darker():
    solid = [x for x in symbols.VERDICTS.values() if not x.edge]
    assert np.diff([x.size for x in solid]).min() > 0.5
    assert np.diff([lab(x.colour)[0] for x in solid]).max() < -8


def test_no_single_reading_is_called_an_exceedance():
    assert not any("exceed" in f"{x.group} {x.words}".lower() for x in symbols.LEVELS)
