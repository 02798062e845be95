"""The result for other systems: JSON, CSV and xlsx."""
