"""Tables are read from CSV files and workbooks as people save them.

There are three steps. `grids` and `workbooks` split a file into rows of text, `headers` finds the header among those
rows, and `table` parses the cells below it. Start at `table.read_table`. The other modules each serve one kind of
table, such as series, prices, member firms or a member's book of positions.
"""
