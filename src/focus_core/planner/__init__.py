"""The cheapest rentals under a tariff."""
