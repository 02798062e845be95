"""These parsers turn one text into one number, date or code, for event files, tables and the form alike.

Each raises `BadValue` with the text and a remedy, and its caller adds the file and the line.
"""
