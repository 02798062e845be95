# A demerger, adjusted by ratio. The company and the figures are made up.
venue: lse
number: 2025/014
date: 2025-05-12
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: USD}
ex_date: 2025-05-13
event: {type: demerger, company: {name: Sample Energy, symbol: SME}, new: 1, held: 3, value: 21.90}
price: 66.50
sizes: {standard: 100, X: 103}
series: series/smp.csv
contacts: {name: Corporate Actions Desk, email: actions@example.com}
