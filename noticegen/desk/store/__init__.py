"""This package is the desk's SQLite file. Everything else in `desk` reads and writes through it.

Start reading at `log.py`. A change to the register (accounts, members, venues, notices and deliveries) is an entry in a
hash-chained log. `replay.py` applies each entry to the tables, and `audit.py` replays the whole log to check them.
"""
