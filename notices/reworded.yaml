# Two sentences that read differently in this notice only. The company and the figures are made up.
venue: nasdaq
number: 63/25
date: 2025-05-12
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: SEK}
ex_date: 2025-05-13
event: {type: capital-repayment, amount: 4.50}
price: 66.50
sizes: {standard: 100, X: 103}
contacts: {name: Corporate Actions Desk, email: actions@example.com}
reword:
  - from: has announced a capital repayment of SEK 4.50 per share.
    to: will repay SEK 4.50 per share by a reduction of its share capital.
  - from: Members are asked to bring this notice to the attention of their clients.
    to: Members must inform each client who holds a position before trading opens.
