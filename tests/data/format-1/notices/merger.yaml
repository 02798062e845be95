# A merger for shares. The company and the figures are made up.
venue: nasdaq
number: 24/25
date: 2025-05-12
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: SEK}
ex_date: 2025-05-13
event: {type: merger, company: {name: Model Holdings, symbol: MDL}, new: 5, held: 8}
sizes: {standard: 100, X: 103}
series: series/smp.csv
contacts: {name: Corporate Actions Desk, email: actions@example.com}
