# The end of the suspension in suspension.yaml. The company is made up.
venue: nasdaq
number: 71/25
date: 2025-09-09
stage: information
follows: 70/25
specimen: true
underlying: {name: Sample Industries, symbol: SMP}
title: Resumption of trading in derivatives on Sample Industries
notes: Trading in all options, futures and forwards on the share resumes at 09:00 CET on September 10, 2025.
contacts: {name: Corporate Actions Desk, email: actions@example.com}
