"""What is still to be driven."""

from analyzer.plan.cover import drive_cover, road_cover
from analyzer.plan.outcome import drive_outcome
from analyzer.plan.output import (
    plan_gpx,
    plan_json,
    plan_text,
    roads_credit,
    rules_of_the_drive,
    without_tasks,
)
from analyzer.plan.plan import Plan, make_plan

__all__ = [
    "Plan",
    "drive_cover",
    "drive_outcome",
    "make_plan",
    "plan_gpx",
    "plan_json",
    "plan_text",
    "road_cover",
    "roads_credit",
    "rules_of_the_drive",
    "without_tasks",
]
