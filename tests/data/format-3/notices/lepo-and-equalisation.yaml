# A low-exercise-price option, and equalisation payments. The company and the figures are made up.
venue: eurex
number: 016/2026
date: 2026-05-11
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: EUR}
ex_date: 2026-05-12
event: {type: extraordinary-dividend, amount: 3.00, description: special dividend}
price: 66.50
series: series/smp-lepo.csv
contacts: {name: Corporate Actions Desk, email: actions@example.com}
