"""A notice that leaves out a required term is refused, with the name of the venue's part that is at fault."""

import re

import pytest

import noticegen
from noticegen.rendering.documents.completeness import FinishedText
from noticegen.rendering.documents.composing import compose
from noticegen.rendering.documents.templates import built_in_parts
from noticegen.rendering.view.notice import NoticeView
from noticegen.rendering.view.required_terms import required_terms
from tests.samples import NOTICES, calculated, event, placeholder_isin, text_of, write_venue

SIZES = "Contract sizes become 102 and 110."
REDUCTION = {"method": "reduction", "products": "futures", "table": "ticker,price\nEXF4X,80\n"}
BASKET = {"event": event("demerger"), "method": "basket", "new_symbol": "EXFB", "series": None}
CLOSE_OUT = {"event": event("close-out"), "table": "ticker,price\nEXF4L80,7.35\n", "price": None}
US_SPLIT = {
    "extends": "occ",
    "underlying": {"currency": "USD", "market": "XNYS"},
    "event": event("split", before="2"),
    "new_symbol": "EXF1",
    "series": None,
    "sizes": None,
    "price": None,
}


@pytest.fixture
def with_parts(write, tmp_path):
    """Writes the sample event, on a venue that has these parts as its own."""

    def event_file(parts, extends="nasdaq", **keys):
        for name, source in parts.items():
            path = tmp_path / f"parts/{name}.md.j2"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(source, "utf-8")
        return write(venue=write_venue(tmp_path, extends=extends, layout="parts"), **keys)

    return event_file


def refused(path, file_format="md"):
    with pytest.raises(noticegen.NoticeError) as caught:
        noticegen.render(calculated(path), file_format)
    return str(caught.value)


@pytest.mark.parametrize("path", sorted(NOTICES.glob("*.yaml")), ids=lambda path: path.stem)
def test_built_in_parts_state_every_required_term(path):
    result = calculated(path)
    view = NoticeView.of(result)
    text = FinishedText(view, compose(result, draft=False))
    assert [term for a in view.adjustments for term in required_terms(a, view.is_brief) if not text.states(term)] == []


@pytest.mark.parametrize("file_format", ["md", "html", "pdf", "xlsx"])
def test_part_that_drops_the_factor_is_refused_in_every_format_with_text(with_parts, file_format):
    assert refused(with_parts({"conditions": SIZES}), file_format).endswith(
        "conditions.md.j2: with this part, the notice leaves out the factor for EXF (0.9766082). "
        "Print it as the built-in part does, or remove this part. [error: template]"
    )


def test_check_refuses_a_part_that_drops_the_factor(cli, with_parts):
    assert "leaves out the factor" in cli("check", with_parts({"conditions": SIZES}), status=1).stderr


@pytest.mark.parametrize(
    ("parts", "keys", "term"),
    [
        ({"conditions": "{{ a.factor }}"}, {"series": None}, "new contract size for EXF (102)"),
        ({"conditions": "", "decision": ""}, REDUCTION, "reduction of prices for EXF (2)"),
        ({"basket": ""}, BASKET, "new deliverable for EXF (20)"),
        ({"annexes": ""}, CLOSE_OUT, "cash amount for EXF (7.35)"),
        ({"annexes": ""}, {"table": "ticker,deliverable\nEXF4L80,7 EXF + 21 EXS\n"}, "new deliverable for EXF (7.1"),
        ({"contracts": ""}, US_SPLIT, "divisor for EXF (1.5)"),
    ],
)
def test_part_that_drops_a_size_reduction_deliverable_cash_amount_or_divisor_is_refused(with_parts, parts, keys, term):
    assert term in refused(with_parts(parts, **keys))


def test_ratio_of_a_split_does_not_count_as_the_position_multiplier(with_parts):
    table = re.sub(r"\| Open positions .*", "", built_in_parts("nasdaq")["conditions.md.j2"].read_text("utf-8"))
    keys = {"event": event("split", after="7"), "price": None, "series": None}
    assert "becomes 7 contracts" in text_of(calculated(with_parts({"conditions": table}, **keys)), "md")
    no_sentence = {"methods/ratio": "{% block positions_multiplied %}{% endblock %}"}
    assert "the position multiplier for EXF (7)" in refused(with_parts(no_sentence, **keys))


@pytest.mark.parametrize(
    "words",
    ["1102", "102.5", "1,102", "102/24", "[here](https://example.com/102)", "{# 102 #}"],
)
def test_figure_does_not_count_inside_a_longer_number_or_where_no_reader_sees_it(with_parts, words):
    path = with_parts({"conditions": f"{{{{ a.factor }}}}, 110 and {words}"}, series=None)
    assert "leaves out the new contract size for EXF (102). " in refused(path)


def test_terms_may_be_stated_in_other_words_and_in_another_part(with_parts):
    parts = {"conditions": "", "clients": "Faktorn är {{ adjustments[0].factor }}. Storleken blir 102,\n110.0 aktier."}
    assert "Faktorn är 0.9766082." in text_of(calculated(with_parts(parts, series=None)), "md")


def test_only_the_part_at_fault_is_named_among_a_full_set(with_parts):
    built_in = {name.removesuffix(".md.j2"): path for name, path in built_in_parts("nasdaq").items() if ".md" in name}
    parts = {name: path.read_text("utf-8") for name, path in built_in.items()}
    (line,) = refused(with_parts(parts | {"conditions": SIZES})).splitlines()
    assert "parts/conditions.md.j2: with this part" in line


def test_part_is_named_where_two_parts_each_keep_the_factor_out(with_parts):
    message = refused(with_parts({"adjustment": SIZES, "conditions": SIZES}))
    assert re.search(r"parts/(adjustment|conditions).md.j2: with this part, the notice leaves out the factor", message)


def test_brief_notice_needs_its_factor_but_not_the_table_of_terms(with_parts):
    keys = {"table": f"ticker,new isin\nEXF4L80,{placeholder_isin(1)}\n", "stage": "new-series", "follows": "11/24"}
    assert "0.9766082" in text_of(calculated(with_parts({"conditions": ""}, **keys)), "md")
    no_factor = {"sentences/opening": "{% block brief_factor %}{% endblock %}"}
    assert "sentences/opening.md.j2: with this part" in refused(with_parts(no_factor, **keys))
