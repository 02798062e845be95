# A close-out at fair value. The company and the figures are made up.
venue: lse
number: 2025/017
date: 2025-05-12
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: USD}
ex_date: 2025-05-13
event:
  type: close-out
  reason: a cash takeover at USD 72.00 per share
  fair_value:
    rate: 4.25%
    volatility: 24%
    dividends: [{ex_date: 2025-09-04, amount: 0.85}]
price: 72.00
sizes: {standard: 100}
series: series/smp-expiries.csv
contacts: {name: Corporate Actions Desk, email: actions@example.com}
