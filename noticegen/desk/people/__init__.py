"""Accounts, logins and member firms."""
