# A close-out at stated values. The company and the figures are made up.
venue: lse
number: 2025/015
date: 2025-05-12
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: USD}
ex_date: 2025-05-13
event: {type: close-out, reason: a cash takeover at USD 72.00 per share}
sizes: {standard: 100}
series: series/smp-settlement.csv
contacts: {name: Corporate Actions Desk, email: actions@example.com}
