"""The rule of the close, on any history of occasions."""

import re

from hypothesis import example, given, settings
from hypothesis import strategies as st

from analyzer.closing import rule
from analyzer.closing.sentences import LACKS

LETTERS = {
    rule.WITHIN: "w",
    rule.ABOVE: "A",
    **dict.fromkeys([rule.UNCOUNTED_ABOVE, rule.OTHER_ORIGIN, rule.NEAR_NOISE], "x"),
    rule.COORDINATED: "x",
    **dict.fromkeys([rule.PART, rule.HELD, rule.DEAF, rule.SERVING, rule.MASKED, rule.DILUTED], ""),
}
"""Within, above, another sign of an excess, or an occasion that shows nothing."""
HISTORIES = st.lists(
    st.sampled_from([rule.WITHIN, rule.ABOVE]) | st.sampled_from(list(LETTERS)), max_size=7
)
REQUIRED = st.integers(1, 3)


@settings(max_examples=400)
@given(HISTORIES, REQUIRED)
@example([rule.WITHIN, rule.WITHIN, rule.COORDINATED], 2)
def test_a_cure_ends_in_enough_occasions_within_and_an_excess_needs_as_many_above(
    history, required
):
    letters = "".join(LETTERS[x] for x in history)
    ends_within = bool(re.search(f"w{{{required}}}$", letters))
    is_exceeded = letters.count("A") >= required
    expected = {(True, False): "cured", (False, True): "not_cured"}
    verdict = rule.judge_segment(history, required)
    assert verdict.outcome == expected.get((ends_within, is_exceeded), "not_shown")
    assert (verdict.cause in LACKS) == (verdict.outcome == "not_shown")


@settings(max_examples=400)
@given(HISTORIES, REQUIRED)
def test_the_occasions_that_are_lacking_are_just_enough(history, required):
    if lacking := rule.judge_segment(history, required).lacking:
        driven = [*history, *[rule.WITHIN] * lacking]
        assert rule.judge_segment(driven, required).outcome == "cured"
        assert rule.judge_segment(driven[:-1], required).outcome == "not_shown"
