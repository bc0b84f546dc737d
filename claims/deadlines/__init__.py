"""Which deadlines a unit has, who is reminded of them, and the mail."""
