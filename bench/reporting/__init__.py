"""Tables and pictures for the manual."""
