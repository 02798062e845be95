# A factor and a contract size that the exchange has decided. The company and the figures are made up.
venue: nasdaq
number: 34/25
date: 2025-05-12
stage: final
specimen: true
underlying: {name: Sample Industries AB, symbol: SMP, currency: SEK}
ex_date: 2025-05-13
event: {type: extraordinary-dividend, amount: 4.00}
price: 66.50
override:
  factor: 0.9385
  sizes: {standard: 106}
  by: the Adjustment Committee
  reason: A fault halted trading for most of the day, so the VWAP is not representative.
sizes: {standard: 100, X: 103}
series: series/smp.csv
contacts: {name: Corporate Actions Desk, email: actions@example.com}
