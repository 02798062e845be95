"""An instrument list and notifications, all made up."""

from tests.samples import placeholder_isin

ISIN, OTHER_ISIN = placeholder_isin(501), placeholder_isin(502)
FJORD = f"EXF,Example Fjord ASA,{ISIN},NOK,XOSL,full"
LIST = f"""ticker,product,size,deliverable,underlying,underlying_name,underlying_isin,currency,market,dividend_class
EXF4C80,options,100,,{FJORD}
EXF4L80,options,100,,{FJORD}
EXF4X,futures,100,,{FJORD}
EXD4L900,options,100,,EXD,Example Sund A/S,{OTHER_ISIN},DKK,XCSE,full
???,options,many,,OTH,,not an ISIN,,,
"""
FROM_LIST = {"series": None, "sizes": None, "instruments": "list.csv"}
FROM_LIST["underlying"] = dict.fromkeys(("name", "currency", "market", "dividend_class"))


def mt564(event="DVCA", *options, function="NEWM", details=":98A::XDTE//20240507"):
    options = options or [":92F::GRSS//NOK1,3"]
    return "\r\n".join(
        [
            "{1:F01EXMPNOKKAXXX0000000000}{2:I564EXMPSESSXXXXN}{3:{108:A1}}{4:",
            *(":16R:GENL", ":20C::CORP//C1", f":23G:{function}", f":22F::CAEV//{event}", ":16S:GENL"),
            *(":16R:USECU", f":35B:ISIN {ISIN}", "/NO/123", "EXAMPLE FJORD ASA"),
            *(":16R:ACCTINFO", ":97A::SAFE//77701", ":93B::ELIG//UNIT/4321,", ":16S:ACCTINFO", ":16S:USECU"),
            *(":16R:CADETL", *details.split(), ":16S:CADETL"),
            *(line for option in options for line in (":16R:CAOPTN", *option.split("|"), ":16S:CAOPTN")),
            "-}{5:{CHK:0}}",
        ]
    )


def with_header(text, identifier="", previous="", prepared="", status=""):
    """Return an MT564 with its own reference, a link to an earlier one, a time of preparation and a status."""
    fields = [
        identifier and f":20C::SEME//{identifier}",
        prepared and f":98{ {8: 'A', 14: 'C'}.get(len(prepared), 'E') }::PREP//{prepared}",
        status and f":25D::PROC//{status}",
        previous and f":16R:LINK\r\n:13A::LINK//564\r\n:20C::PREV//{previous}\r\n:16S:LINK",
    ]
    return text.replace(":16S:GENL", "\r\n".join([*filter(None, fields), ":16S:GENL"]))


def seev031(event, option, details="<DtDtls><ExDvddDt><Dt>2024-05-07</Dt></ExDvddDt></DtDtls>", version="001.12"):
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<Envelope><d:Document xmlns:d="urn:iso:std:iso:20022:tech:xsd:seev.031.{version}"><CorpActnNtfctn>
<NtfctnGnlInf><NtfctnTp>NEWM</NtfctnTp></NtfctnGnlInf>
<CorpActnGnlInf><CorpActnEvtId>C1</CorpActnEvtId><EvtTp><Cd>{event}</Cd></EvtTp>
<UndrlygScty><FinInstrmId><ISIN>{ISIN}</ISIN></FinInstrmId></UndrlygScty></CorpActnGnlInf>
<CorpActnDtls>{details}</CorpActnDtls><CorpActnOptnDtls>{option}</CorpActnOptnDtls>
</CorpActnNtfctn></d:Document></Envelope>"""


def seev039(event, reason="WITH"):
    return f"""<Document xmlns="urn:iso:std:iso:20022:tech:xsd:seev.039.001.12"><CorpActnCxlAdvc>
<CxlAdvcGnlInf><CxlRsnCd>{reason}</CxlRsnCd></CxlAdvcGnlInf>
<CorpActnGnlInf><CorpActnEvtId>C1</CorpActnEvtId><EvtTp><Cd>{event}</Cd></EvtTp>
<FinInstrmId><ISIN>{ISIN}</ISIN></FinInstrmId></CorpActnGnlInf></CorpActnCxlAdvc></Document>"""


def firds_record(number, name, strike=None, size="100", expiry="2024-12-20", ends=None, **others):
    values = {
        "segment": "NOED",
        "starts": "2024-01-02",
        "currency": "NOK",
        "underlying": ISIN,
        "cfi": "OCASPS" if strike else "FFSPSX",
    } | others
    amount = f'<MntryVal><Amt Ccy="{values["currency"]}">{strike}</Amt></MntryVal>'
    option = f"<OptnTp>CALL</OptnTp><StrkPric><Pric>{amount}</Pric></StrkPric><OptnExrcStyle>AMER</OptnExrcStyle>"
    return (
        f"<FinInstrmGnlAttrbts><Id>{placeholder_isin(number)}</Id><FullNm>{name}</FullNm><ShrtNm>{name}</ShrtNm>"
        f"<ClssfctnTp>{values['cfi']}</ClssfctnTp><NtnlCcy>{values['currency']}</NtnlCcy>"
        f"<CmmdtyDerivInd>false</CmmdtyDerivInd></FinInstrmGnlAttrbts><Issr>{'0' * 20}</Issr>"
        f"<TradgVnRltdAttrbts><Id>{values['segment']}</Id><IssrReq>false</IssrReq>"
        f"<FrstTradDt>{values['starts']}T00:00:00Z</FrstTradDt><TermntnDt>{ends or expiry}T23:59:59Z</TermntnDt>"
        f"</TradgVnRltdAttrbts><DerivInstrmAttrbts><XpryDt>{expiry}</XpryDt><PricMltplr>{size}</PricMltplr>"
        f"<UndrlygInstrm><Sngl><ISIN>{values['underlying']}</ISIN></Sngl></UndrlygInstrm>{option if strike else ''}"
        "<DlvryTp>PHYS</DlvryTp></DerivInstrmAttrbts><TechAttrbts><RlvntCmptntAuthrty>NO</RlvntCmptntAuthrty>"
        "<PblctnPrd><FrDt>2024-01-03</FrDt></PblctnPrd><RlvntTradgVn>NOED</RlvntTradgVn></TechAttrbts>"
    )


def firds_file(records, cancelled=(), full=False, namespace=True):
    if full:
        report, kind = "FinInstrmRptgRefDataRpt", "auth.017.001.02"
        entries = [f"<RefData>{record}</RefData>" for record in records]
    else:
        report, kind = "FinInstrmRptgRefDataDltaRpt", "auth.036.001.03"
        entries = [f"<FinInstrm><NewRcrd>{record}</NewRcrd></FinInstrm>" for record in records]
        entries += [f"<FinInstrm><CancRcrd>{record}</CancRcrd></FinInstrm>" for record in cancelled]
    declared = f' xmlns="urn:iso:std:iso:20022:tech:xsd:{kind}"' if namespace else ""
    header = (
        "<RptHdr><RptgNtty><NtlCmptntAuthrty>EU</NtlCmptntAuthrty></RptgNtty>"
        "<RptgPrd><Dt>2024-05-04</Dt></RptgPrd></RptHdr>"
    )
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', f"<BizData><Pyld><Document{declared}><{report}>{header}"]
    return "\n".join([*lines, *entries, f"</{report}></Document></Pyld></BizData>"]).encode()
