"""Public weather records: reading them, finding whom to ring, and putting them on a claim."""
