"""This package reads and writes what the desk stores, with one module for each kind of thing.

Apart from `store`, only this package has SQL. Its writers check their input and the user's role, but the rules on
whether a notice may go ahead are in `actions`. Start reading at `notices.py`.
"""
