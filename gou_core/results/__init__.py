"""From a series and its settings to a result, and that result as tables and sentences."""
