"""What all features share when they show something: numbers, dates, tables and the theme."""
