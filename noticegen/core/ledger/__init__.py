"""The ledger works out what a venue's published notices have done to its contracts, and so to members' positions.

Read `record`, `corporate_action`, `contract_life` and `ledger` in that order. They follow each contract through the
notices. `amendment` then works out what a correction changes, and `positions` what a row of a member's book has become.

The package uses these words:

- A *line* is a row of a notice's annex, which is its table of series. It starts from the terms before the event.
- An *entry* starts from the terms that members hold now. It differs from the line in a correction or a reversal.
- An adjustment *stands* until it is corrected, updated or cancelled.
- To *amend* a notice is to correct its figures or to reverse it.
- An amendment is *carried* through the later notices: their rules are applied again, to the amended terms.
- `stated` is a notice's JSON result, or a part of it.
"""
