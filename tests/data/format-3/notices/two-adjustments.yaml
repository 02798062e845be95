# One dividend, two methods. The company and the figures are made up.
venue: nasdaq
number: 26/25
date: 2025-05-12
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: SEK, dividend_class: extraordinary-only}
ex_date: 2025-05-13
event: {type: extraordinary-dividend, amount: 4.00, ordinary: 2.50}
price: 66.50
sizes: {standard: 100, X: 103}
adjustments:
  - {series: series/smp.csv}
  - {products: [gross return futures], method: reduction, series: series/smp-gross-return.csv}
contacts: {name: Corporate Actions Desk, email: actions@example.com}
