"""A result in the forms that people take away. A user's text stays text in every one."""
