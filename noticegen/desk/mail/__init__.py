"""Sending notices to the member firms."""
