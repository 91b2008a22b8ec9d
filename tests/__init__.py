"""A package, or the one of this name that Ciw installs would hide it."""
