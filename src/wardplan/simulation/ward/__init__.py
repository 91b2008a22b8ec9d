"""A simulated ward: patients are drawn once, and any number of plans are run on them."""
