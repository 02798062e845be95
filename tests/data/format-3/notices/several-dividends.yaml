# A day's dividends on gross return futures. The companies and the figures are made up.
venue: nasdaq
number: 29/25
date: 2025-05-12
stage: final
specimen: true
ex_date: 2025-05-13
method: reduction
products: [gross return futures]
adjustments:
  - {underlying: {name: Sample Bank, symbol: SBK, currency: SEK}, event: {type: dividend, amount: 8.5}}
  - {underlying: {name: Sample Forest, symbol: SFO, currency: SEK}, event: {type: dividend, amount: 2.75}}
  - {underlying: {name: Sample Mining, symbol: SMI, currency: SEK}, event: {type: dividend, amount: 3.40}}
  - {underlying: {name: Sample Retail, symbol: SRE, currency: SEK}, event: {type: dividend, amount: 1.20}}
  - {underlying: {name: Sample Shipping, symbol: SSH, currency: SEK}, event: {type: dividend, amount: 0.65}}
contacts: {name: Corporate Actions Desk, email: actions@example.com}
