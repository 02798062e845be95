# A venue that rounds to a tick. The company and the figures are made up.
venue: venues/nse-like.yaml
number: 032/2025
date: 2025-05-12
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: INR}
ex_date: 2025-05-13
event: {type: rights-issue, new: 1, held: 15, subscription_price: 1180}
price: 1402.65
series: series/smp-lots.csv
contacts: {name: Corporate Actions Desk, email: actions@example.com}
