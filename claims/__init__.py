"""What is owed: notices, deadlines, settlements, review, payments and reports."""
