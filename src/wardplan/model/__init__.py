"""What a user describes: units, times, arrivals, pathways, staff and wards. No I/O."""
