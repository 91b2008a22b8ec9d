"""What the studies of `plan.outlook` add to a staffing report. It is `None` for a plan without evidence."""

from typing import Any

from wardplan.planners.staff import StaffPlan
from wardplan.reports.document import Document


def amended(document: Document, plan: StaffPlan) -> Document:
    return document


def data(plan: StaffPlan) -> dict[str, Any]:
    return {}
