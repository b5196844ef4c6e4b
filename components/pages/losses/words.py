"""The Losses page's sentences and names."""

from collections.abc import Iterable

from analytics.claim.outcome import Outcome
from analytics.methods.losses.pricing import ENDLESS
from analytics.methods.losses.result import LEFT_OUT, STEPS, Loss, LossResult, keys_of
from analytics.methods.losses.settings import Kind, LossSettings
from components.ui import wording
from components.ui.page import MethodNote

PARTS = {"back_pay": "Back pay", "interest": "Interest", "front_pay": "Front pay"}
TITLES: dict[Kind, str] = {"plaintiffs": "Plaintiffs", "pay_gap": "Pay gap", "shortfall": "Shortfall"}
LIMITS = f"These sums follow only if liability is found. They leave out {LEFT_OUT}."
NOTE = MethodNote(
    "Losses",
    "Money accrues by the day, a year is 365.25 days, and rates are compounded. A lost job costs its pay "
    "with raises and benefits, less what the plaintiff has earned since. Up to the day of valuation that "
    "is back pay, with interest. After it, it is front pay at its present value. A gap in pay costs each "
    "member of the group the same share of their pay. A shortfall costs the mean loss of one decision, "
    "times the shortfall. Each range comes from the finding's own interval, and holds the assumptions "
    "fixed. The dates and rates are assumptions of the analyst.",
    ("Office of Federal Contract Compliance Programs (2013). Directive 2013-04, on calculating back pay.",),
)


def money(value: float | None) -> wording.Shown:
    """A sum in whole units of the records' own currency."""
    return wording.number(value, 0)


def label(name: str) -> str:
    """The title of an assumption."""
    return str(LossSettings.model_fields[name].title)


def subject(result: LossResult, kind: Kind) -> str:
    """A kind of loss as it reads in a sentence."""
    if kind != "plaintiffs":
        return f"the {TITLES[kind].lower()}"
    return f"the loss of {result.names[0]}" if len(result.names) == 1 else "the plaintiffs' loss"


def lead(result: LossResult) -> str:
    """Every total in one sentence."""
    assert result.settings.through
    priced = [name for name, job in zip(result.names, result.jobs, strict=True) if job.payments]
    who = f"{priced[0]} has" if len(priced) == 1 else f"{len(priced)} plaintiffs have"
    sums = [
        f"{subject(result, kind)} costs the class {money(loss.money.total)}"
        if loss.members
        else f"{who} lost {money(loss.money.total)}"
        for kind, loss in result.losses.items()
    ]
    return (
        f"If liability is found, {wording.listed(sums)}, as valued on {wording.day(result.settings.through)}."
    )


def no_total(result: LossResult, kinds: Iterable[Kind]) -> str:
    """The sentence that some kinds of loss have no total."""
    return f"There is no total for {wording.listed((subject(result, kind) for kind in kinds), 'or')}."


def what_is_missing(result: LossResult) -> list[str]:
    """The sentences on the totals that wait for settings, with each setting named once."""
    waiting = {kind: why.missing for kind, why in result.withheld.items() if why.missing}
    if not waiting:
        return []
    keys = keys_of(tuple(name for name in STEPS if any(name in names for names in waiting.values())))
    if not result.losses:
        return [f"No date or rate is assumed. The totals still need {keys}."]
    return [no_total(result, waiting), f"{'It needs' if len(waiting) == 1 else 'They need'} {keys}."]


def in_parts(loss: Loss) -> str:
    """Such as "back pay 1,000 and interest 50"."""
    parts = {name: value for name, value in vars(loss.money).items() if value or name != "front_pay"}
    return wording.listed(f"{PARTS[name].lower()} {money(value)}" for name, value in parts.items())


def range_of(loss: Loss) -> wording.Shown:
    """The range of a class's total."""
    low, high = loss.range or (None, None)
    return wording.span(money(low), money(high))


def basis(loss: Loss, outcome: Outcome) -> str:
    """How a class's total follows from its finding."""
    assert loss.basis and loss.members
    if loss.kind == "pay_gap":
        size, days, settings = loss.basis.size, loss.members.days, loss.settings
        assert days and settings.since and settings.through
        gap = f"a gap of {wording.percent(size / (1 + size))}" if size else "the gap"
        first, last = max(days.start, settings.since), min(days.end, settings.through)
        when = f"from {wording.day(first)} to {wording.day(last)}" if first <= last else "that counts"
        return (
            f"Closing {gap} adds {wording.percent(size, 2)} to the pay of {loss.members.group}, on each day "
            f"of work {when}. It is pay alone, without benefits or front pay."
        )
    sharers = wording.counted(len(loss.members.sharers), outcome.person)
    decisions = wording.counted(len(loss.members.owners), outcome.noun)
    one = money(loss.priced.money(loss.share_at(1)).total)
    rehired = " A lost job ends with a rehire." if (loss.members.payments.after < ENDLESS).any() else ""
    return (
        f"The shortfall is {wording.number(loss.basis.size, 2)}. One {outcome.noun} costs {one}, "
        f"which is the mean of {decisions}.{rehired} The total is shared equally among the {sharers} "
        f"in the group who were {outcome.harmed}."
    )


def together(result: LossResult) -> list[str]:
    """Which totals may be added, and which not."""
    said = []
    if (total := result.class_total) is not None and result.may_overlap:
        said.append(
            "The pay gap does not allow for grade, so it may already hold the pay of the lost promotions. "
            f"Only the larger total counts for the class: {money(total)}."
        )
    elif total is not None:
        said.append(f"The class's two totals do not overlap, and together come to {money(total)}.")
    if "plaintiffs" in result.losses and len(result.losses) > 1:
        said.append("The plaintiffs' loss is not added to the class's, which may already hold it.")
    return said


def assumption(settings: LossSettings, name: str) -> str:
    """An assumption's value in words."""
    value = getattr(settings, name)
    if name == "interest" and settings.interest_table:
        rates = [
            f"{wording.setting_percent(one.rate)} from {wording.day(one.since)}"
            for one in settings.interest_table
        ]
        return "; ".join(rates if value is None else [f"{wording.setting_percent(value)} at first", *rates])
    if value is None:
        return "None"
    return wording.setting_percent(value) if isinstance(value, float) else wording.day(value)
