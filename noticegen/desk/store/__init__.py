"""The desk's file: its log, what the log adds up to, and the stored files."""
