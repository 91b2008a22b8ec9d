"""The department simulator. `simulator` is the way in.

`network` and `resources` turn a department into tables, and `schedule` a rota. `arrivals`, `draw` and `links`
make a `trace` of patients, which a `runner` takes through the `kernel`. `tally`, `crowding` and `totals`
count what happened, and `outcome` gives estimates. `settling` finds the warm-up, and it and `capacity` tell
whether a queue grows without end.
"""
