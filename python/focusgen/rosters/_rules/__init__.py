"""What a ward can ask for, with a file for each kind of rule."""
