"""What users keep, and every later version must open: links and saved analyses."""
