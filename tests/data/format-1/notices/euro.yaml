# In this format, prices in EUR had two decimals on Nasdaq, and 1.000 was read as one.
venue: nasdaq
number: 30/25
date: 2025-05-12
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: EUR, market: XHEL}
ex_date: 2025-05-13
event: {type: bonus-issue, new: 1.000, held: 7}
sizes: {standard: 100, X: 103.250}
series: series/smp.csv
contacts: {name: Corporate Actions Desk, email: actions@example.com}
