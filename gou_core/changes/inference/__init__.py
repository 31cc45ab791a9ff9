"""The statistics of one series' changes, as functions of arrays and likelihoods."""
