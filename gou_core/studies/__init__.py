"""Monte Carlo: simulate a scenario many times, and run the detection on each path."""
