"""Likelihoods, tests, intervals, automatic choices, and a monitor's evidence."""
