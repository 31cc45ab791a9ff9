"""Whether new values still behave like a history."""
