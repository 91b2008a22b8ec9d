"""A hospital's own records: visits, counts by the hour, a profile of the day, or an event log."""
