# A split with mandatory redemption, as is common in Sweden. The company and the figures are made up.
venue: nasdaq
number: 32/25
date: 2025-05-12
stage: final
specimen: true
underlying: {name: Sample Industries AB, symbol: SMP, currency: SEK}
ex_date: 2025-05-13
event: {type: redemption, amount: 5.25, resolved_by: the annual general meeting}
price: 66.50
sizes: {standard: 100, X: 103}
series: series/smp.csv
contacts: {name: Corporate Actions Desk, email: actions@example.com}
