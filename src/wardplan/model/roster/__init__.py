"""Named rosters: the team, the rules of working time, and the problem that the two make with a rota."""
