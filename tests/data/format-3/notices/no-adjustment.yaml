# A dividend below the threshold. The company and the figures are made up.
venue: nasdaq
number: 25/25
date: 2025-05-12
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: SEK, dividend_class: threshold, dividend_threshold: 10%}
ex_date: 2025-05-13
event: {type: dividend, amount: 3.20}
price: 66.50
contacts: {name: Corporate Actions Desk, email: actions@example.com}
