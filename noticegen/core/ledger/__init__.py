"""What published notices do to positions: finding a position in them, restating it, and a contract's history."""
