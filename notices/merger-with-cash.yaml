# A merger for cash and shares, with a dividend future. The company and the figures are made up.
venue: eurex
number: 015/2026
date: 2026-05-11
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: EUR}
ex_date: 2026-05-12
event:
  type: merger
  company: {name: Model Holdings, isin: XF0000070023}
  new: 3
  held: 2
  cash: 4.50
  value: 41.20
record_date: 2026-05-13
payment_date: 2026-05-15
series: series/smp-dividend-futures.csv
rounding: {dividend_futures_price: 4}  # Eurex sets this by product
contacts: {name: Corporate Actions Desk, email: actions@example.com}
