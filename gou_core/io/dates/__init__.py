"""Stage 3: from the columns that tell the time to an instant for each row."""
