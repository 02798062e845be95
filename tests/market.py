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


def seev031(event, option, details="<DtDtls><ExDvddDt><Dt>2024-05-07</Dt></ExDvddDt></DtDtls>", version="001.12"):
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<Envelope><d:Document xmlns:d="urn:iso:std:iso:20022:tech:xsd:seev.031.{version}"><CorpActnNtfctn>
<NtfctnGnlInf><NtfctnTp>NEWM</NtfctnTp></NtfctnGnlInf>
<CorpActnGnlInf><CorpActnEvtId>C1</CorpActnEvtId><EvtTp><Cd>{event}</Cd></EvtTp>
<UndrlygScty><FinInstrmId><ISIN>{ISIN}</ISIN></FinInstrmId></UndrlygScty></CorpActnGnlInf>
<CorpActnDtls>{details}</CorpActnDtls><CorpActnOptnDtls>{option}</CorpActnOptnDtls>
</CorpActnNtfctn></d:Document></Envelope>"""
