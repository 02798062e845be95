# One dividend, written once. The venue adjusts options and futures by ratio, and reduces gross return futures.
# The company and the figures are made up.
venue: nasdaq
number: 37/25
date: 2025-09-15
stage: final
specimen: true
instruments: series/smp-list.csv
products: all
underlying: {symbol: SMP}
ex_date: 2025-09-16
event: {type: extraordinary-dividend, amount: 5.00, ordinary: 4.50}
price: 120.00
contacts: {name: Corporate Actions Desk, email: actions@example.com}
