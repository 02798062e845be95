# A close-out after a bankruptcy, in which the share is valued at zero. The company and the figures are made up.
venue: nasdaq
number: 33/25
date: 2025-05-12
stage: final
specimen: true
underlying: {name: Sample Industries AB, symbol: SMP, currency: SEK}
ex_date: 2025-05-13
event: {type: close-out, reason: the company's bankruptcy}
price: 0
sizes: {standard: 100}
series: series/smp-bankruptcy.csv
contacts: {name: Corporate Actions Desk, email: actions@example.com}
