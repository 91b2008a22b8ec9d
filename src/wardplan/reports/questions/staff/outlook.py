"""What the studies of `plan.outlook` add to a staffing report. It is `None` for a plan without evidence."""

from typing import Any

from wardplan.planners.basis import Grounds, grounds
from wardplan.planners.staff import StaffPlan
from wardplan.reports import basis, overview, prospects
from wardplan.reports.document import Document


def _grounds(plan: StaffPlan) -> Grounds:
    """No plan is shown without its check."""
    return plan.outlook.grounds if plan.outlook else grounds(plan.department)


def amended(document: Document, plan: StaffPlan) -> Document:
    found = plan.outlook.prospects if plan.outlook else None
    document = prospects.amended(document, plan.department, found, plan.outcome.targets[0])
    document = overview.added(document, plan, plan.outlook.day if plan.outlook else None)
    return basis.qualified(
        document, _grounds(plan), says_ceiling=plan.obstacle is not None and plan.obstacle.kind == "pathway"
    )


def data(plan: StaffPlan) -> dict[str, Any]:
    found = plan.outlook.prospects if plan.outlook else None
    return basis.data(_grounds(plan)) | overview.data(plan) | prospects.plan_data(plan.department, found)
