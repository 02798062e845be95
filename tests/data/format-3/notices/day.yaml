# A day's dividends with their series, one of them in euros. The companies and the figures are made up.
venue: nasdaq
number: 45/25
date: 2025-05-19
stage: final
specimen: true
ex_date: 2025-05-20
instruments: series/day.csv
products: all
adjustments:
  - {underlying: {symbol: SPU}, event: {type: dividend, amount: 3}}
  - {underlying: {symbol: SIR}, event: {type: dividend, amount: 1.75}}
  - {underlying: {symbol: STE}, event: {type: dividend, amount: 0.50}}
  - {underlying: {symbol: SLI}, event: {type: dividend, amount: 1.805}}
contacts: {name: Corporate Actions Desk, email: actions@example.com}
