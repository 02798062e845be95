# The other way for rights-issue-anticipated.yaml to end. The company and the figures are made up.
venue: nasdaq
number: 18/25
date: 2025-04-29
stage: cancellation
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: SEK}
ex_date: 2025-05-13
follows: 14/25
reason: The general meeting did not approve the issue.
event: {type: rights-issue}
contacts: {name: Corporate Actions Desk, email: actions@example.com}
