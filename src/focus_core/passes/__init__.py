"""The priced pass, as files to include. Whoever includes it says what a cost is."""
