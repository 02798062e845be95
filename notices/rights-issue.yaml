# The same rights issue, with its terms and a VWAP from trades. The company and the figures are made up.
venue: nasdaq
number: 22/25
date: 2025-05-12
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: SEK}
ex_date: 2025-05-13
follows: 14/25
event: {type: rights-issue, new: 2, held: 9, subscription_price: 48.00, dividend_disadvantage: 1.25}
price_trades: series/smp-trades.csv
sizes: {standard: 100, X: 103}
series: series/smp.csv
contacts: {name: Corporate Actions Desk, email: actions@example.com}
