# A repayment in pounds on a share priced in pence. The company and the figures are made up.
venue: lse
number: 2025/011
date: 2025-05-12
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: GBX}
ex_date: 2025-05-13
event: {type: capital-repayment, amount: £0.045}
price: 66.50
sizes: {standard: 100, X: 103}
series: series/smp.csv
contacts: {name: Corporate Actions Desk, email: actions@example.com}
