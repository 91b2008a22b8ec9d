"""Hourly needs from a table, whichever way round its hours, days and staff groups run."""

from wardplan.files.needs.read import read_needs

__all__ = ["read_needs"]
