"""What a claim's records leave unknown, and what each answer would do."""
