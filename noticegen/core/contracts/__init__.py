"""This package describes the options and futures that an exchange lists, whatever happens to their share.

Start at `contract`. A `Row` is what a table says, a `Contract` is the complete terms that a ticker scheme reads from
it, and a `Series` is the two together. A `ContractChange` has a contract before and after a notice, and `matching`
finds the change that a row means.

A marker is the letter or version number that shows that a series has been adjusted. A root is the symbol that a ticker
starts with. A basket is any deliverable other than the contract size in one share.
"""
