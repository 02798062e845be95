"""This package is the desk's SQLite file. Everything else in `desk` reads and writes through it.

Start reading at `log.py`. Each change to the audited tables (accounts, members, venues, notices and deliveries) is an
entry in a hash-chained log. `replay.py` applies an entry to the tables, and `audit.py` replays the log to check them.
"""
