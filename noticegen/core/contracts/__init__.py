"""What is listed: series, their tickers and their markers."""
