# A notice of an exchange that is set up in venues/example.yaml. The company and the figures are made up.
venue: venues/example.yaml
number: CA-2025-07
date: 2025-05-12
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: NOK}
ex_date: 2025-05-13
event: {type: dividend, amount: 2.50}
price: 66.50
sizes: {standard: 100, X: 103}
series: series/smp.csv
