"""The ledger knows what a venue's published notices have done to its contracts, and so to members' positions.

Read `record`, `corporate_action`, `contract_life` and `ledger` in that order. They follow each contract through the
notices. `amendment` then works out what a correction changes, and `positions` what a row of a member's book has become.

A notice's annex is its table of series. A line of the annex starts from a contract's terms before the event. An entry
starts from the terms that members hold now, which are different if the notice is a correction or a reversal.
An adjustment stands until it is corrected, updated or cancelled. `stated` is always a part of a notice's JSON result.
"""
