"""Counties, their dates and prices, and what a change to them would move."""
