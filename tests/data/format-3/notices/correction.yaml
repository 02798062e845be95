# A correction of partial-tender.yaml. The company and the figures are made up.
venue: lse
number: 2025/016
date: 2025-05-12
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: USD}
ex_date: 2025-05-13
corrects: partial-tender.yaml
reason: The closing price was 66.05, not 66.50.
event: {type: partial-tender, portion: 15%, offer_price: 80.00}
price: 66.05
sizes: {standard: 100, X: 103}
series: series/smp.csv
contacts: {name: Corporate Actions Desk, email: actions@example.com}
