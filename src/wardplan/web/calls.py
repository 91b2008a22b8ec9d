"""For each question: run its command, and keep its files. Most need nothing more than `plainly`."""

from dataclasses import replace
from typing import Any

import wardplan
from wardplan.files.consultations import with_consultations
from wardplan.files.load import kind_of
from wardplan.files.rota import rota_text
from wardplan.files.tables import read_table
from wardplan.files.yaml_source import Source
from wardplan.model.rota import Rota
from wardplan.reports.publish import to_document
from wardplan.simulation.settings import Settings
from wardplan.web.answers import Answer, published
from wardplan.web.asked import Asked
from wardplan.web.drafts import problem_in
from wardplan.web.options import ConsultationReading
from wardplan.web.rotas import RotaEditor


def _answer(asked: Asked, written: dict[str, bytes]) -> Answer:
    return published(asked.result, asked.document, written)


def plainly(asked: Asked) -> Answer:
    return _answer(asked, asked.run())


def _editor(asked: Asked, rota: Rota) -> RotaEditor:
    settings = Settings(**{key: asked.options[key] for key in ("seed", "threads") if key in asked.options})
    result = asked.result
    return RotaEditor(asked.texts["department.yaml"], result.department, rota, result.outcome, settings)


def _editable(answer: Answer, editor: RotaEditor) -> Answer:
    return replace(answer, summary=answer.summary.model_copy(update=editor.offer()), try_rota=editor.tried)


def staff(asked: Asked) -> Answer:
    written = asked.run()
    editor = _editor(asked, asked.result.rota)
    return _editable(_answer(asked, written | {"today.yaml": editor.file_with(Rota({})).encode()}), editor)


def simulate(asked: Asked) -> Answer:
    answer = plainly(asked)
    if asked.result.question != "simulate":
        return answer
    department = asked.result.department
    in_shifts = department.staff and len(department.rota) == len(department.staff)
    return _editable(answer, _editor(asked, department.rota)) if in_shifts and department.target else answer


def shifts(asked: Asked) -> Answer:
    written = asked.run()
    return _answer(asked, {"rota.csv": rota_text(Rota(asked.result.shifts)).encode(), **written})


def fit(asked: Asked) -> Answer:
    written = asked.run(asked.uploads["export"])
    written[f"{kind_of(type(asked.result.problem)).name}.yaml"] = written.pop("department.yaml")
    return _answer(asked, written)


def clinic(asked: Asked) -> Answer:
    """The command reads the export that a clinic's file names. Here it is an upload."""
    if export := asked.uploads.get("export"):
        reading = ConsultationReading.from_data(asked.reading)

        def opened(source: Source, model: Any) -> Any:
            problem = problem_in(source, "clinic")
            table = read_table(export, sheet=reading.sheet, name=export.name)
            return with_consultations(problem, table, column=reading.column, unit=reading.unit)

        asked.opened = opened
    return plainly(asked)


def queue(asked: Asked) -> Answer:
    """The command's flags are the keys of this input."""
    source = Source(asked.texts["queue.yaml"], "queue")
    with source.locating():
        result = wardplan.queue(problem_in(source, "queue"))
    return published(result, to_document(result), {})


def compare(asked: Asked) -> Answer:
    scenarios, *departments = asked.paths()
    return _answer(asked, asked.run([*departments, scenarios], save=asked.folder / "unfinished"))
