"""The department simulator.

`network` turns a department into tables, `draw` makes a trace of patients, `kernel` runs a trace against a
rota, `tally` counts what happened, and `outcome` gives estimates. `simulator` is the way in.
"""
