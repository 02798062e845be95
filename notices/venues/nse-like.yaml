# A made-up exchange that rounds to a tick, as NSE does.
extends: eurex
name: Example Eastern Exchange
market: XBOM
markers: none
equalisation_payment: false
rounding: {factor: 6, price: {step: 0.05}, futures_price: {step: 0.05}, size: 0, futures_size: 0}
