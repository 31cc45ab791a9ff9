"""A series as it was given, and the sample that a range and logs make of it."""
