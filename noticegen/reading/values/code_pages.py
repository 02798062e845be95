"""Telling Windows-1252 from the code pages that use the same bytes for other letters.

A file does not say which it is in. So it counts as Windows-1252 only if every word could be a Western European one.
"""

import re

_ALPHABETS = ("æøåäöüé", "äöüßé", "äöåšž", "àâçéèêëîïôùûüœ", "áéíóúñüàèïòç", "áàâãçéêíóôõú", "àèéìòù", "áðéíóúýþæö")
_WORD = re.compile(r"[A-Za-z]*[^\x00-\x7f](?:[A-Za-z]|[^\x00-\x7f])*")
_NOT_WESTERN = re.compile(
    r"[A-Za-zÀ-ÿ][£¥¯¹³¼¾¿×÷][A-Za-zÀ-ÿ]|[a-z][¹³¿¾]$|^[£¥¯¼Œ][a-zó]{2}"  # signs where Polish has letters
    r"|(?i:[à-öø-ÿ]{4}|^[à-öø-ÿ]{3}$)"  # Cyrillic or Greek
    r"|(?i:^è[a-z]|ì[a-z]|ù[a-z]|[eyá]ò$|ñ[b-df-hj-np-tv-z]|õ(?!e)|[iy]æ$|^š[a-z]*è|øí)"  # č ě ů ň ń ő ć ř
)


def foreign_word(text: str) -> re.Match[str] | None:
    """The first word that no Western European language would have."""
    # Without Iceland's other letters, these three are Turkish.
    is_icelandic = bool(re.search("[áéíóúæ]", text.lower()))
    for word in _WORD.finditer(text):
        for part in re.split("[\xa0’‘“”–—«»]", word[0]):
            letters = {letter for letter in part.lower() if letter > "\x7f" and letter.isalpha()} - set("ªºµ")
            fits = any(letters <= set(alphabet) for alphabet in _ALPHABETS)
            if not fits or _NOT_WESTERN.search(part) or (letters & set("ðýþ") and not is_icelandic):
                return word
    return None
