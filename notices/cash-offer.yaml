# A conditional cash offer, which would end the contracts. The company and the figures are made up.
venue: lse
number: 2025/031
date: 2025-05-14
stage: anticipated
specimen: true
underlying: {name: Sample Marine, symbol: SMA, currency: NOK, market: XOSL}
subject_to: the offer being declared unconditional
event: {type: close-out, reason: a cash offer of NOK 95.00 per share}
contacts: {name: Corporate Actions Desk, email: actions@example.com}
