"""The department simulator.

`network` turns a department into tables, `arrivals` and `draw` make a trace of patients, `kernel` runs a
trace against a rota, `tally` counts what happened, and `outcome` gives estimates. `settling` finds the
warm-up, and it and `capacity` tell whether a queue grows without end. `simulator` is the way in.
"""
