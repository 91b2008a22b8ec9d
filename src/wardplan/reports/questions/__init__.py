"""One module for each question, with `document(result)` for people and `data(result)` for programs."""
