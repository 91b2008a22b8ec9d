"""A roster as a table with a row for each shift, and as a calendar for each person."""

import hashlib
import io
import re
import zipfile
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, time, timedelta
from pathlib import Path

from wardplan.errors import InputError
from wardplan.files.spreadsheets import Cell, csv_text, xml_safe
from wardplan.files.text import DEVICES, can_write_in, check_outputs, write_whole
from wardplan.model.clock import clock_text
from wardplan.model.roster.assignments import Assignment
from wardplan.model.roster.team import name_key
from wardplan.model.shifts import length_text

_LONGEST_STEM = 50  # letters, which take up to four bytes each


def _minutes(one: Assignment) -> tuple[int, int]:
    """The start and the length."""
    assert one.start is not None and one.hours is not None
    return round(60 * one.start), round(60 * one.hours)


def roster_text(assignments: Iterable[Assignment]) -> str:
    """As a CSV file, which is also a dated rota."""
    rows: list[Sequence[Cell]] = [("person", "date", "staff", "start", "hours")]
    for one in assignments:
        start, minutes = _minutes(one)
        rows.append((one.person, str(one.date), one.staff, clock_text(start), length_text(minutes / 60)))
    return csv_text(rows)


def calendar(title: str, person: str, assignments: Iterable[Assignment]) -> bytes:
    """One person's shifts by the local clock. A day keeps its event's id when its shift changes."""
    import icalendar

    whole, now = icalendar.Calendar(), datetime.now(UTC)
    whole.add("prodid", "-//wardplan//roster//EN")
    whole.add("version", "2.0")
    whole.add("x-wr-calname", icalendar.vText(xml_safe(f"{person}: {title}")))
    owner, seen = hashlib.sha256(name_key(person).encode(errors="replace")).hexdigest()[:16], []
    for one in assignments:
        start, minutes = _minutes(one)
        begins = datetime.combine(one.date, time()) + timedelta(minutes=start)
        seen.append(one.date)
        event = icalendar.Event()
        event.add("uid", f"{one.date:%Y%m%d}-{seen.count(one.date)}-{owner}@wardplan")
        event.add("dtstamp", now)
        event.add("dtstart", begins)
        event.add("dtend", begins + timedelta(minutes=minutes))
        event.add("summary", xml_safe(f"{one.staff} {clock_text(start)}-{clock_text(start + minutes)}"))
        event.add("description", xml_safe(f"{person}: {title}"))
        whole.add_component(event)
    return bytes(whole.to_ical())


def file_names(people: Iterable[str]) -> list[str]:
    """A different one for each, which any system takes and which names no folder."""
    names: dict[str, str] = {}
    for person in people:
        stem = "-".join(re.findall(r"[^\W_]+", person))[:_LONGEST_STEM] or "person"
        stem = name = f"{stem}-shifts" if DEVICES.fullmatch(stem) else stem
        copy = 1
        while name.casefold() in names:
            copy += 1
            name = f"{stem}-{copy}"
        names[name.casefold()] = f"{name}.ics"
    return list(names.values())


def is_archive(path: Path) -> bool:
    return path.suffix.lower() == ".zip"


def check_calendars(path: Path) -> None:
    """Refuse, before any work is done, a place where they cannot go."""
    if is_archive(path):
        check_outputs([path], ())
    elif path.suffix.lower() == ".ics" or path.is_file():
        raise InputError(
            "there is a calendar for each person", "Name a folder, or a .zip file.", file=str(path)
        )
    elif not can_write_in(path if path.is_dir() else path.parent):
        raise InputError("its folder is missing or read-only", "Choose another folder.", file=str(path))


def write_calendars(title: str, people: Sequence[str], assignments: Sequence[Assignment], path: Path) -> None:
    """Into a `.zip` file, or else a folder."""
    check_calendars(path)
    files = {
        name: calendar(title, person, (one for one in assignments if one.person == person))
        for name, person in zip(file_names(people), people, strict=True)
    }
    if is_archive(path):
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in files.items():
                archive.writestr(name, content)
        write_whole(path, buffer.getvalue())
        return
    try:
        path.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot be made ({error.strerror})", "Choose another folder.", file=str(path)
        ) from None
    for name, content in files.items():
        write_whole(path / name, content)
