# A reverse split on a venue that extends occ. The company and the figures are made up.
venue: venues/montreal.yaml
number: 061-25
date: 2025-05-12
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: CAD}
ex_date: 2025-05-13
event: {type: split, before: 8, after: 1}
new_symbol: SMP1
contacts: {name: Corporate Actions Desk, email: actions@example.com}
