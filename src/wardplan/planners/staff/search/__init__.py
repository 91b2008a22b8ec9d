"""The search for the cheapest rota, over the shifts of all groups at once.

Each round of `improve` measures a `surrogate` of how misses respond to staff in each hour, anneals on it to
`propose` neighbours of the incumbent for each pool, races them by simulation, and lets `choose` take one for
each pool. `confirm` then checks the result on fresh patients.
"""
