# A made-up exchange with rules like those that ASX publishes.
extends: eurex
name: Example Southern Exchange
market: XASX
markers: none
price_basis: vwap
products: [options]
rounding: {theoretical_size: 4, factor: 6, price: 2, size: {decimals: 0, mode: down}}
keep_size_below: 2%
equalisation_payment: true
resting_orders: cancelled
