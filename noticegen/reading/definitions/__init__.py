"""Event files and venue files."""
