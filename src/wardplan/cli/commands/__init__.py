"""One module for each command, named after it, with a function called `command`.

Import planners and reports inside that function: every module here is loaded for `--help`.
"""
