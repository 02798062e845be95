# Corrects one dividend of day.yaml. The companies and the figures are made up.
venue: nasdaq
number: 46/25
date: 2025-05-19
stage: final
specimen: true
corrects: day.yaml
reason: The dividend of Sample Pulp was misread.
ex_date: 2025-05-20
instruments: series/day.csv
products: all
adjustments:
  - {underlying: {symbol: SPU}, event: {type: dividend, amount: 3.50}}
  - {underlying: {symbol: SIR}, event: {type: dividend, amount: 1.75}}
  - {underlying: {symbol: STE}, event: {type: dividend, amount: 0.50}}
  - {underlying: {symbol: SLI}, event: {type: dividend, amount: 1.805}}
contacts: {name: Corporate Actions Desk, email: actions@example.com}
