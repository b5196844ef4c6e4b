"""What a reading made of each employee, in a form that can be written out by hand."""

ENDS = ("", "fired", "left")


def careers(found, *columns):
    """Each episode as (id, first day, last day, how it ended, *values), with days as month-day."""
    flow = found.flow.in_force(columns)
    first, last = (flow.window.dates(days).astype(str) for days in (flow.entry + 1, flow.exit))
    cells = flow.columns[[flow.id_column, *columns]].to_numpy().tolist()
    rows = zip(cells, first, last, flow.cause, strict=True)
    return sorted((id_, start[5:], end[5:], ENDS[cause], *rest) for (id_, *rest), start, end, cause in rows)


def lines(found, cause):
    """The (table, line) of each row that the ledger has under a cause."""
    entries = [one for one in found.ledger.summary()["entries"] if one["cause"] == cause]
    return [(one.get("table"), line) for one in entries for line in one["lines"]]


def warned(found, *words):
    return any(all(word in text for word in words) for text in found.warnings)
