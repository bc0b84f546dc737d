"""What the workers do: catching up with changes, and the sweep."""
