"""Each setting is declared once: its check, flag, link field, saved key and help follow."""
