# Each size follows from the series' new price. The company and the figures are made up.
venue: hkex
number: 041/25
date: 2025-05-12
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: HKD}
ex_date: 2025-05-13
event: {type: extraordinary-dividend, amount: 2.40, description: special dividend}
announcement_price: 58.20
price: 61.35
series: series/smp-hong-kong.csv
new_symbol: SMA
contacts: {name: Corporate Actions Desk, email: actions@example.com}
