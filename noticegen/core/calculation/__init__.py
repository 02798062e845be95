"""The way from a notice to its result, with every check. It starts in `calculate`."""
