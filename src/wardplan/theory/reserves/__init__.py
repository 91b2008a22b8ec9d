"""A ward that refuses each level of urgency once a threshold of beds is taken.

Thresholds run from the most urgent level, whose threshold is the number of beds, and never rise. An
occupancy is the share of the time for which 0, 1, ... beds are taken.
"""
