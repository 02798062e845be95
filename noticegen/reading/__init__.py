"""Event files, venue files, tables and trading calendars, read into core values."""
