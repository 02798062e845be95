"""This package describes a notice before anything is calculated.

Start at `notice`. A `Notice` has a `NoticeKind`, a `Venue` with the exchange's rules, and an `Adjustment` for each
share. A `Draft` has the same keys as they were typed, and the package `reading` turns it into a notice. The desk that
these modules mention is the package `desk`, where notices are reviewed and sent.
"""
