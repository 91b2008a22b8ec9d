"""One module or folder for each question, joining theory, solver and simulation."""
