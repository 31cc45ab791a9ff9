"""Stage 4: from the dated rows to one ordered, checked series."""
