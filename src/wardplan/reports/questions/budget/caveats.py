"""What a plan for ranked goals takes for granted, and what its formula leaves out."""

from wardplan.model.clock import DAY
from wardplan.planners.budget.bounds import doctors_of
from wardplan.planners.budget.result import BudgetPlan
from wardplan.reports import department as about
from wardplan.reports import words
from wardplan.reports.questions.budget.wording import some
from wardplan.reports.troubles import troubles
from wardplan.reports.unused import formula_gaps


def warnings(plan: BudgetPlan) -> list[str]:
    department = plan.department
    found = [*about.warnings(department), *troubles(plan.outcome, department, plan.levels)]
    if not plan.proven:
        found.append("The solver stopped at its limit, so a slightly better plan may exist.")
    if ignored := formula_gaps(department, plan.question):
        found.append(
            f"The formula that chose this plan ignores {ignored}. The simulation does not, so go by the "
            "simulated waits."
        )
    if department.target:
        share = plan.outcome.targets[0]
        found.append(
            "The file's 'target' plays no part in ranked goals. In the simulation this plan has "
            f"{about.target_text(share.target, share.share.estimate)}."
        )
    return found


def assumptions(plan: BudgetPlan) -> list[str]:
    department = plan.department
    lines = [
        "Goals are taken in strict order: no gain in a lower goal may cost anything in a higher one. "
        "Stable queues and the limits come before them all, and ties go to the cheapest plan.",
        "The formula takes each group on each shift as one steady queue at the shift's mean arrival rate, "
        "and counts all of a patient's tasks to the shift of arrival.",
        "Where a wait or utilisation is missed, each group and shift counts equally, however many it sees.",
    ]
    if rough := dict.fromkeys(slot.staff for slot in plan.shifts if not slot.exact):
        lines.append(
            f"For {some(rough)}, the wait by formula is approximate, from the times' mean and spread."
        )
    if len({found.rank for found in plan.goals}) < len(plan.goals):
        lines.append(
            "Goals of one rank are traded by their misses, as shares of their targets, times their weights."
        )
    if department.cycle > DAY:
        lines.append(
            "A shift has the same people on every day on which it is worked. The plan is stable on the "
            "busiest, keeps the tightest limits of the week, and its waits and wages are means over the week."
        )
    shifts = {(slot.staff, slot.shift) for slot in plan.shifts}
    if any(
        one != two and one[0] == two[0] and one[1].holds(two[1].start) for one in shifts for two in shifts
    ):
        lines.append(
            "Where shifts overlap, both are paid and both work in the simulation. The formula and the limits "
            "count only the shift that is starting."
        )
    if any(shift.start % 60 for _, shift in shifts):
        lines.append(
            "Simulated waits are kept by the hour, and each hour counts to the shift with most of it."
        )
    if department.premium:
        lines.append("Wages include the premiums, averaged over the week.")
    return [*lines, *_beds(plan), *about.assumptions(department)]


def _beds(plan: BudgetPlan) -> list[str]:
    department, lines = plan.department, []
    if department.beds and (doctors := doctors_of(department)):
        guessed = " That is judged by their names: set 'doctors' to change it." * (department.doctors is None)
        lines.append(
            f"No more doctors may be on duty than the {words.plural(department.beds, 'bed')}; the doctors "
            f"are {words.joined(doctors)}.{guessed} Beds hold nobody up unless also listed under 'rooms'."
        )
    if any(goal.aim == "efficiency" for goal in department.goals):
        output = "the mean of patients, patients for each bed and admissions for each bed"
        lines.append(
            f"Efficiency is {output if department.beds else 'the patients seen'}, for each 1,000 of wages. "
            "Every stable plan sees all its patients, so the most efficient plan is the cheapest."
        )
    return lines
