"""Reading turns users' files into the values of `core`, and refuses whatever could be read in two ways.

`values` parses single numbers, dates and codes. `tables` reads CSV files and workbooks, `definitions` reads event files
and venue files, and `announcements` reads companies' MT564 and ISO 20022 messages. All of them get their bytes through
`files`, so they work alike on a folder, an upload and the attachments of a PDF.
"""
