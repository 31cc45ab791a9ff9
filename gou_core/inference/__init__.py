"""What can be said of a partition: its estimates, its criterion, and how sure they are."""
