# The fraction that us-merger.yaml left open gets its price. The company and the figures are made up.
venue: occ
number: 103
date: 2025-05-21
stage: final
specimen: true
underlying: {name: Example Holdings, symbol: EXH, currency: USD}
ex_date: 2025-05-22
event: {type: cash-in-lieu, amount: 41.18}
series: series/exh-osi.csv
contacts: {name: Corporate Actions Desk, email: actions@example.com}
