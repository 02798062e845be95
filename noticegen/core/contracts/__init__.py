"""What an exchange lists: contracts, what they deliver, their tickers, and how a row of a table is matched to one."""
