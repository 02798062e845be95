import pytest

from tests.samples import calculated, event, placeholder_isin, refusal, write_venue

ISIN = placeholder_isin(1)
COLLIDING = "ticker\nEXF4L80\nEXF4L80.001\n"


@pytest.mark.parametrize(
    ("keys", "check", "named"),
    [
        ({"event": event("dividend", amount="-2")}, "negative", "-2"),
        ({"event": event("split", after="0")}, "zero", "event.after"),
        ({"event": event("dividend", amount="85.50")}, "amount-reaches-price", "85.50"),
        ({"event": event("dividend", currency="USD")}, "no-exchange-rate", "USD/NOK"),
        ({"price": None}, "missing-key", "price"),
        ({"ex_date": "2024-05-17"}, "market-closed", "XOSL"),
        ({"underlying": {"dividend_class": None}}, "missing-key", "dividend_class"),
        ({"underlying": {"currency": "GBX"}}, "ambiguous", "pounds or pence"),
        ({"table": "ticker\nEXF4L80\nEXF4L80.00\n"}, "repeated-series", "line 2"),
        ({"table": "ticker\nOTH4L80\n"}, "other-underlying", "OTH4L80"),
        ({"table": "ticker,strike\nEXF4L80,81\n"}, "column-contradicts-ticker", "81"),
        ({"table": f"ticker,isin\nEXF4L80,{ISIN[:-1]}0\n"}, "isin", "check digit"),
        ({"table": f"ticker,isin,new isin\nEXF4L80,{ISIN},{ISIN}\n"}, "repeated-isin", ISIN),
        ({"table": "ticker\nEXF4L80Y\n"}, "no-size", "EXF4L80Y"),
        ({"table": "ticker,size\nEXF4L80E,100\n"}, "no-next-marker", "EXF4L80E"),
        ({"table": "ticker\nEXF4L0.001\n"}, "rounds-to-zero", "0.001"),
        ({"event": event("split", before="1000", after="1")}, "rounds-to-zero", "size"),
        ({"table": COLLIDING}, "series-collision", "EXF4L78.13X"),
        ({"method": "basket"}, "contradiction", "basket"),
        ({"method": "close-out"}, "contradiction", "Use ratio or reduction"),
        ({"method": "replacement"}, "contradiction", "replacement"),
        ({"event": [event("merger"), event("split")]}, "contradiction", "last event"),
        ({"event": [event("split"), event("close-out")]}, "contradiction", "Remove the other events"),
        ({"accept": {"market-closed": "It is open."}}, "unknown-key", "only series-collision"),
    ],
)
def test_error_names_its_check_and_its_value(write, keys, check, named):
    message = refusal(write(**keys))
    assert f"[error: {check}]" in message
    assert named in message


@pytest.mark.parametrize(
    ("keys", "check"),
    [
        ({"event": event("dividend", amount="22")}, "large-adjustment"),
        ({"event": event("dividend", amount="0.04")}, "tiny-adjustment"),
        ({"date": "2024-05-08"}, "late-notice"),
        ({"table": "ticker,expiry\nEXF4D80,2024-04\n"}, "expired-series"),
        ({"contacts": None}, "no-contact"),
        ({"stage": "anticipated"}, "unused-key"),
        ({"table": "ticker,contrct size\nEXF4L80,100\n"}, "ignored-column"),
    ],
)
def test_warning_is_given_until_it_is_accepted(write, keys, check):
    for accept, level in ((None, "warning"), ({check: "Looked at."}, "accepted")):
        findings = calculated(write(**keys, accept=accept)).findings
        assert [(finding.check, finding.level) for finding in findings] == [(check, level)]


def test_collision_is_the_one_error_that_can_be_accepted(write):
    result = calculated(write(COLLIDING, accept={"series-collision": "They are merged."}))
    assert [finding.level for finding in result.findings] == ["accepted"]


def test_adjusted_series_may_not_collide_with_one_that_is_left(write):
    path = write("ticker,oi\nEXF4L80,5\nEXF4L78.13X,0\n", without_open_interest="leave")
    assert "series-collision" in refusal(path)


@pytest.mark.parametrize(
    ("keys", "hint", "mended"),
    [
        ({"table": COLLIDING}, "rounding.price", {"rounding": {"price": "4"}}),
        ({"table": "EXF4L80\nEXF4L80X", "new_marker": "Z"}, "Leave out new_marker", {"new_marker": None}),
        (
            {"table": "ticker,oi\nEXF4L80,5\nEXF4L78.13X,0\n", "without_open_interest": "leave"},
            "without_open_interest: adjust",
            {"without_open_interest": "adjust"},
        ),
    ],
)
def test_following_the_hint_fixes_a_collision(write, keys, hint, mended):
    message = refusal(write(**keys))
    assert hint in message
    assert "set new_marker" not in message
    assert calculated(write(**keys | mended)).findings == ()


def test_hint_on_the_last_marker_keeps_the_sizes_apart(write, tmp_path):
    keys = {"sizes": {"standard": "103", "X": "108", "Y": "134"}, "series": None}
    message = refusal(write(**keys, venue=write_venue(tmp_path, extends="nasdaq", markers=["X", "Y"])))
    assert "under markers in a venue file" in message
    assert "new_marker" not in message
    result = calculated(write(**keys, venue=write_venue(tmp_path, extends="nasdaq", markers=["X", "Y", "Z"])))
    sizes = [(size.new_marker, str(size.new_size)) for size in result.outcomes[0].sizes]
    assert (sizes, result.findings) == ([("X", "105"), ("Y", "111"), ("Z", "137")], ())


def test_all_errors_are_reported_at_once_each_with_its_line(write):
    path = write("ticker\nEXF4L80\nOTH4L80\n", ex_date="2024-05-17", price="1,300", titel="A title")
    lines = refusal(path).splitlines()
    assert [line.split(": ")[0].rpartition("/")[2] for line in lines] == [
        "event.yaml:12",
        "event.yaml:16",
        "event.yaml:24",
        "series.csv:3",
    ]
