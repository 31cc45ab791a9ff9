"""How often the answers are right, on simulated series whose truth is known."""
