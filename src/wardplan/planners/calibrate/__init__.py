"""Calibration: from records and the rota that was worked, a department that behaves as the records did.

`history` chooses the visits and the weeks to leave out. `measured` reads off what it can, and `unknowns`
lists the rest. `form` makes a department of them, `replay` runs the recorded arrivals through it, and `solve`
moves the unknowns until the `summaries` agree. `verdict` judges the result, `ranges` says what is left open,
and `text` writes the file.
"""
