# Corrects adjusted-first.yaml after adjusted-again.yaml. The company and the figures are made up.
venue: nasdaq
number: 63/25
date: 2025-04-10
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: SEK}
corrects: adjusted-first.yaml
since: [adjusted-again.yaml]
reason: The repayment was SEK 6.00 per share, not SEK 5.00.
ex_date: 2025-03-12
event: {type: capital-repayment, amount: 6.00}
price: 100.00
series: series/smp-first.csv
contacts: {name: Corporate Actions Desk, email: actions@example.com}
