# Undoes adjusted-first.yaml after adjusted-again.yaml. The company and the figures are made up.
venue: nasdaq
number: 64/25
date: 2025-04-10
stage: cancellation
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: SEK}
reverses: adjusted-first.yaml
since: [adjusted-again.yaml]
reason: The repayment has been declared void, and will not be paid.
ex_date: 2025-03-12
event: {type: capital-repayment}
contacts: {name: Corporate Actions Desk, email: actions@example.com}
