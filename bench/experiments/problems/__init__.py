"""The instances, each without its FOCUS constraint."""
