"""The claims' formulas and reasons, from Typst to MathML, which a browser sets by itself."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import typst
from markupsafe import Markup

_DOCUMENT = b"""
#let part(body) = html.elem("claim-part", body)
#for (formula, corrected, why) in json(bytes(sys.inputs.claims)) {
  for source in (formula, corrected) {
    part(if source != "" { eval("$ " + source + " $", mode: "markup") })
  }
  part(eval(why, mode: "markup"))
}
"""
# Without a font for mathematics, a browser sets a combining accent beside its letter.
_ACCENTS = {"\u0302": "ˆ", "\u0303": "˜", "\u0304": "¯", "\u0307": "˙", "\u0308": "¨"}


class Typeset(NamedTuple):
    """Typst has escaped the text in these."""

    formula: Markup
    corrected_formula: Markup
    why: Markup


def typeset(sources: Mapping[str, Sequence[str]]) -> tuple[dict[str, Typeset], Markup]:
    """Two formulas and a text for each name, and the style sheet that they need."""
    inputs = {"claims": json.dumps(list(sources.values()))}
    page = typst.compile(_DOCUMENT, format="html", sys_inputs=inputs, ignore_system_fonts=True)
    text = page.decode()
    for combining, spacing in _ACCENTS.items():
        text = text.replace(f">{combining}</mo>", f">{spacing}</mo>")
    parts = iter(map(Markup, re.findall(r"(?s)<claim-part>(.*?)</claim-part>", text)))
    words = [Typeset(*three) for three in zip(parts, parts, parts, strict=True)]
    style = "\n".join(re.findall(r"(?s)<style>(.*?)</style>", text))
    return dict(zip(sources, words, strict=True)), Markup(style)
