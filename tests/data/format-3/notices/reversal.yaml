# Undoes one adjustment of day-corrected.yaml, after its ex-date. The company and the figures are made up.
venue: nasdaq
number: 47/25
date: 2025-05-20
stage: cancellation
specimen: true
reverses: day-corrected.yaml
reason: The general meeting did not approve the dividend.
underlying: {name: Sample Iron, symbol: SIR, currency: SEK}
ex_date: 2025-05-20
event: {type: dividend}
contacts: {name: Corporate Actions Desk, email: actions@example.com}
