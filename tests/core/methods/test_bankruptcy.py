"""A close-out with the price 0. The table has a call, a put and a future, in that order."""

import csv
import io

import pytest

import noticegen
from noticegen.verification import verify_pdf
from tests.samples import adjustment, calculated, event, refusal, text_of

TABLE = "ticker,expiry\nEXF4L80,2024-12-20\nEXF4X80,2024-12-20\nEXF4X,2024-12-20\n"
MODEL = {"rate": "3%", "volatility": "30%"}


@pytest.fixture
def bankruptcy(write):
    def run(table=TABLE, **terms):
        return write(table, event=event("close-out", reason="its bankruptcy", **terms), price="0")

    return run


def values(path):
    return [series["new_price"] for series in adjustment(path)["series"]]


@pytest.mark.parametrize("terms", [{}, {"fair_value": MODEL}])
def test_only_a_put_is_worth_anything(bankruptcy, terms):
    path = bankruptcy(**terms)
    assert values(path) == ["0.00", "80.00", "0.00"]
    assert calculated(path).findings == ()
    assert "The share is valued at zero. Call options expire worthless" in text_of(calculated(path), "md")


def test_european_put_is_discounted_and_not_said_to_be_worth_its_strike(bankruptcy):
    path = bankruptcy(fair_value=MODEL | {"style": "european"})
    assert values(path) == ["0.00", "78.51", "0.00"]  # 80 × exp(−0.03 × 228 / 365)
    text = text_of(calculated(path), "md")
    assert "The share is valued at zero." in text
    assert "at their exercise price" not in text


def test_worthless_share_pays_no_dividend(bankruptcy):
    model = MODEL | {"dividends": {"ex_date": "2024-08-29", "amount": "1"}}
    assert "are worth the whole price" in refusal(bankruptcy(fair_value=model))


def test_last_settlement_price_left_in_the_table_is_pointed_out(bankruptcy):
    findings = calculated(bankruptcy("ticker,price\nEXF4X80,\nEXF4X,1.20\n")).findings
    assert [finding.check for finding in findings] == ["stated-value"]


@pytest.mark.parametrize("kind", ["dividend", "split", "redemption"])
def test_no_other_event_takes_the_price_0(write, kind):
    assert 'price: "0.00" must be more than zero, except in a close-out' in refusal(
        write(event=event(kind), price="0.00")
    )


def test_pdf_keeps_the_price_of_zero(bankruptcy):
    pdf = noticegen.render(calculated(bankruptcy()), "pdf")
    assert verify_pdf(pdf, "notice.pdf").result.outcomes[0].terms.price.figure == 0


def test_members_book_gets_the_cash(bankruptcy, cli, tmp_path):
    book = tmp_path / "book.csv"
    book.write_text("ticker,quantity,price\nEXF4L80,2,\nEXF4X80,3,\nEXF4X,-4,1.50\n")
    rows = list(csv.DictReader(io.StringIO(cli("apply", bankruptcy(), book).stdout)))
    assert [row["cash"] for row in rows] == ["0.00", "24000.00", "600.00"]
