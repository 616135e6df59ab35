"""Rosters that someone has saved or edited, as a ward reads them."""
