"""This package writes the files that other systems read. They come from the `Result`, and venues cannot reword them.

`json_file` and `fixml` write those two formats. `csv_tables` makes the rows of the annex and writes CSV, and `xlsx`
writes the same rows as a workbook. `book` has the output of `noticegen apply` and `noticegen history`.
"""
