"""This package takes a notice to its result, with every check on the way.

Start at `calculate`. For each adjustment it reads the rows as series, splits them by method, gets each method's terms
and restates the series. It then asks the ledger to carry a correction or a reversal through later notices.

Three modules serve other callers: `needs` says which inputs a draft lacks, `value_check` checks that contracts keep
their value, and `earlier_releases` upgrades an old result.
"""
