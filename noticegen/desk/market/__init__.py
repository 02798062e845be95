"""What the market gives the desk: its list of series, and announcements."""
