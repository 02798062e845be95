"""Notices on the desk: drafting, submitting and reviewing them."""
