"""What may come next: simulated futures, which need no search."""
