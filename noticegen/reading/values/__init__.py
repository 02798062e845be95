"""Text into numbers, dates and codes."""
