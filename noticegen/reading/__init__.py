"""This package turns users' files into the values of `core`, and refuses whatever could be read in two ways.

`values` parses single numbers, dates and codes. `tables` reads CSV files and workbooks, `definitions` reads event files
and venue files, and `announcements` reads companies' MT564 and ISO 20022 messages. Start at `definitions.event_file`.
The readers get their bytes through `files`, so they work alike on a folder, an upload and the attachments of a PDF.

`pdf_file`, `records` and `archive` read notices that have been sent. A notice's record is its JSON result. The desk,
which some modules mention, is the part of noticegen in which an exchange reviews, sends and stores its notices.
"""
