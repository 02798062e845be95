# Adjusts the series of adjusted-first.yaml again. The company and the figures are made up.
venue: nasdaq
number: 62/25
date: 2025-04-08
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: SEK}
ex_date: 2025-04-09
event: {type: capital-repayment, amount: 9.00}
price: 90.00
series: series/smp-again.csv
contacts: {name: Corporate Actions Desk, email: actions@example.com}
