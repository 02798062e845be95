# The first of two adjustments of the same series. The company and the figures are made up.
venue: nasdaq
number: 61/25
date: 2025-03-11
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: SEK}
ex_date: 2025-03-12
event: {type: capital-repayment, amount: 5.00}
price: 100.00
series: series/smp-first.csv
contacts: {name: Corporate Actions Desk, email: actions@example.com}
