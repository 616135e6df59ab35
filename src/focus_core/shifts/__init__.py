"""One person's cheapest shifts, and the rounds that make a ward's roster from them."""
