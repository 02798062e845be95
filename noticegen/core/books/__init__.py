"""A member's contracts through the notices: finding them, restating them, and their history."""
