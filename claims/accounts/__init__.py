"""The money that follows an approval."""
