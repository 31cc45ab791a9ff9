"""Version 1 of the link format: an analysis, a scenario or a study as flat text fields.

The page's controls hold the same fields. Links are kept by users, so a field's name, default and
meaning never change.
"""
