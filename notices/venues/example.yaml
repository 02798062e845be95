# A made-up exchange. It states only what differs from lse.
extends: lse
name: Example Exchange
market: XOSL
logo: example-logo.svg
colour: "#7a1f2b"
layout: example-wording
heading: Circular
number_format: "CA-{YYYY}-{NN}"
date_format: DD.MM.YYYY
dividend_class: full
full_class_name: group 1
rounding: {factor: 5, price: 2}
markers: [X, Y, Z]
rulebook: {text: Clearing Rules, url: "https://example.com/rules"}
rules: {all: chapter 7, dividend: rule 7.2}
contacts: {name: Market Operations, email: operations@example.com}
signature: [Market Operations, Example Exchange]
website: https://example.com
changes:
  - from: 2025-01-01
    rounding: {price: 3}
