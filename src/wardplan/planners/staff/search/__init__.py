"""The search for the cheapest rota, over the shifts of all groups at once.

Each round measures how misses respond to one person more or fewer in every hour (`response`), anneals
each pool's shifts on that fitted response (`anneal`, `options`), races the proposals by simulation, and
picks one for each pool by a small integer programme (`choose`). `rounds` moves the `standing`, and
`landing` confirms the result.
"""
