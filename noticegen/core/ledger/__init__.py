"""The ledger: what a venue's published notices have done to its contracts, and so to members' positions.

A `Record` is what one notice published. `corporate_action` groups notices and says which of their adjustments still
stand. A `Life` takes one contract through those, and the `Ledger` answers questions from the lives: what a correction
must change, whether a notice starts from live contracts, and what a position has become.
"""
