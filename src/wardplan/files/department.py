"""Writing a department's file, as near as can be to the one that its user wrote."""

import os
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any

from wardplan.files.text import write_whole
from wardplan.files.yaml_edit import rewritten
from wardplan.files.yaml_source import Source
from wardplan.files.yaml_text import document
from wardplan.model.department import Department

_WHOLE = ("arrivals", "shifts")  # their keys depend on each other, so none is changed alone


def _as_text(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _as_text(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_as_text(item) for item in value]
    if isinstance(value, bool):
        return str(value).lower()
    return None if value is None else f"{value:.8g}" if isinstance(value, float) else str(value)


def _merged(written: Any, old: Any, new: Any) -> Any:
    """`written` is the user's form of `old`. It is kept wherever `new` is no different."""
    if old == new:
        return written
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        if isinstance(written, list) and len(written) == len(old):
            return list(map(_merged, written, old, new))
        if isinstance(written, dict) and len(old) == 1:
            return _merged(written, old[0], new[0])
    if not all(isinstance(part, dict) for part in (written, old, new)):
        return new
    merged = {key: item for key, item in written.items() if key in new or key not in old}
    for key, item in new.items():
        if item != old.get(key):
            merged[key] = item if key in _WHOLE else _merged(written.get(key), old.get(key), item)
    return merged


def _data(department: Department) -> dict[str, Any]:
    return _as_text(department.to_data())


def edited_text(text: str, loaded: Department, changed: Department) -> str:
    """The file `text`, which gave `loaded`, edited to give `changed`. Comments and layout stay."""
    return rewritten(text, _merged(Source(text, "department").data, _data(loaded), _data(changed)))


def moved_text(text: str, folder: Path, new_folder: Path) -> str:
    """A department's file for another folder, from which it still finds the exports that it names."""
    data = Source(text, "department").data
    for holder in (data, *data["patients"].values()):
        arrivals = holder.get("arrivals") or {}
        if arrivals.get("file") and not Path(arrivals["file"]).is_absolute():
            export = (folder / arrivals["file"]).resolve()
            arrivals["file"] = export.as_posix()
            with suppress(ValueError):  # on Windows, another drive
                arrivals["file"] = Path(os.path.relpath(export, new_folder.resolve())).as_posix()
    return rewritten(text, data)


def save_department(department: Department, path: str | PathLike[str]) -> None:
    """Write a department as a file that `load` reads. Rates from an export are written out in full."""
    write_whole(Path(path), document(_data(department)))
