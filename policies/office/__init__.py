"""The staff, what each may open, and the office's settings."""
