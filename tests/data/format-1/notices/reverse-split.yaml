# A reverse split after a special dividend, on one ex-date. The company and the figures are made up.
venue: lse
number: 2025/012
date: 2025-05-12
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: USD}
ex_date: 2025-05-13
event:
  - {type: extraordinary-dividend, amount: 6.00, description: special dividend}
  - {type: split, before: 11, after: 10}
price: 66.50
sizes: {standard: 100, X: 103}
series: series/smp.csv
contacts: {name: Corporate Actions Desk, email: actions@example.com}
