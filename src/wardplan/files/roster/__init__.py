"""What named rosters read and write: teams, assignments, benchmark instances and calendars."""
