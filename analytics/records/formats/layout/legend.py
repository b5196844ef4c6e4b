"""What the text around a table says about its columns: “T = Termination (1 = Involuntary 0 = Other)”."""

import re

from analytics.records.words import folded

DEFINITION = re.compile(r"([^=:]{1,60}?) ?[=:] ?(.*)")
CODE = re.compile(r"(?:^|(?<=[\s,;(]))((?:\d[\d/.-]* )*[\w/.-]+) ?= ?")


def read_legend(prose: list[str], columns: list[str]) -> tuple[dict[str, str], dict[str, dict[str, str]]]:
    """The meaning of each column that is explained, and of its codes."""
    names = {folded(name): name for name in columns}
    meanings, codes = {}, {}
    for line in prose:
        definition = DEFINITION.fullmatch(" ".join(line[:500].split()))
        if not definition or not (name := names.get(folded(definition[1]))):
            continue
        meaning, *pairs = (part.strip(" ,;()") for part in CODE.split(definition[2]))
        if meaning:
            meanings[name] = meaning
        if pairs:
            codes[name] = dict(zip(pairs[::2], pairs[1::2], strict=True))
    return meanings, codes
