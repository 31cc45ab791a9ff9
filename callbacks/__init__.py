"""Dash callbacks: they read the controls, call the library, and return what to show."""
