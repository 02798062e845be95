# The top level holds the earliest rules known, and applies until a change says otherwise.
name: NASDAQ OMX Derivatives Markets
layout: nasdaq
market: XSTO
heading: Exchange Notice
number_label: Derivatives – Product Information
number_format: "{N}/{YY}"
date_format: Month D, YYYY
products: [options, forwards, futures]
rounding: {factor: 7, price: 2, size: 0}
# Notices 300/22, 126/23 and 153/23. Inferred: the order of W, D and E.
# Assumption: that a weekly option has its marker last.
markers: [X, Y, Z, Q, R, S, T, U, V, W, D, E]
# Assumption: that a flexible contract has its marker last.
tickers: nordic
segments: [SEED, NOED, DKED, FIED]
by_product:
  gross-return:
    # Notice 64/20. Assumption: that a repayment is treated as a dividend is.
    methods: {dividend: reduction, extraordinary-dividend: reduction, capital-repayment: reduction}
    # Assumption.
    deducts_dividends: false
price_basis: vwap
multiply_positions: true
adjustment_time: 19.30 CET
new_isins: separate-notice
futures_trade_by_trade: true
symbols: {factor: A, vwap: VWAP_cum, dividend: DIV, ordinary: DIV_ord, extraordinary: DIV_ext}
# Notices 49/15 and 39/17.
full_class_name: the class “100% dividend adjustment”
rulebook: Rules and Regulations
rules:
  dividend: section 3.5.3.6.1
offices:
  - SE-105 78 Stockholm, Sweden
  - "Copenhagen office: P.O. Box 1040, DK-1007 Copenhagen K, Denmark"
  - "Helsinki office: P.O. Box 361, FI-00131 Helsinki, Finland"

unsure:
  # Notice 64/20 speaks only of dividends, so a repayment may go by ratio.
  - by_product:
      gross-return:
        methods: {dividend: reduction, extraordinary-dividend: reduction, capital-repayment: ratio}
        deducts_dividends: false

changes:
  # Notice 46/09.
  - from: 2009-07-01
    currencies:
      EUR:
        rounding: {price: 3}
  # Notice 36/10.
  - from: 2010-06-15
    methods: {demerger: basket, valued-demerger: ratio}
  # Assumption: the date. Notices show the old name in 2015 and this one in 2017.
  - from: 2016-01-01
    name: NASDAQ Derivatives Markets
