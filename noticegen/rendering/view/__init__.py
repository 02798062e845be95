"""This package arranges a `Result` as the objects that templates and `sentences` read.

Start reading at `notice`, and then `adjustment`. An annex is made in three steps: `listing` has every cell of every
series, `annex` chooses the columns to print, and `sections` groups the tables under their headings.

Venues' own templates read these objects. The attributes that docs/templates.md lists must keep their names, and so
must those that the templates of earlier releases read (see tests/data).
"""
