"""This package arranges a `Result` as the objects that templates and `sentences` read.

Start reading at `notice`, and then `adjustment`. An annex is made in three steps: `listing` has every cell of every
series, `annex` chooses the columns to print, and `sections` groups the tables under their headings.

Venues' own templates can reach the attributes of these objects, so rename none.
docs/templates.md lists the public ones.
"""
