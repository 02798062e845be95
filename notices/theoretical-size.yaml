# A venue whose factor follows from a theoretical size, with new tickers from the table. The company and the figures are made up.
venue: venues/asx-like.yaml
number: 031/2025
date: 2025-05-12
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: AUD}
ex_date: 2025-05-13
event: {type: extraordinary-dividend, amount: 0.30, ordinary: 0.10}
price: 6.4215
series: series/smp-codes.csv
contacts: {name: Corporate Actions Desk, email: actions@example.com}
