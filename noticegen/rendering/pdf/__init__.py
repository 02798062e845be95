"""This package makes the PDF of a notice, with the data attached that `verify` and `apply` need.

Start reading at `printing`. WeasyPrint sets the pages in `typesetting`, and `archival` attaches the files from
`attachments`. WeasyPrint is too slow for an annex of thousands of rows, so `long_annex` leaves empty pages for those,
and `drawing` fills them.
"""
