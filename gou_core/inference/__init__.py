"""Likelihoods, criteria and tests that several features use."""
