"""How often Selection's test cries wolf on simulated employers that ignore age but cut an old department."""

from analytics.engine import Engine
from analytics.methods.selection.analyse import analyse
from analytics.methods.selection.settings import SelectionSettings
from benchmarks.confounded import UNADJUSTED, allowing_for, confounded_employer
from benchmarks.measuring import show, sized

EMPLOYERS = sized(400, 2)
WITHIN = allowing_for(["department"])
CHOICES = {
    "by date, ignoring departments": ("date", UNADJUSTED),
    "by date, within departments": ("date", WITHIN),
    "by unit, within departments": ("unit", WITHIN),
}


def main() -> None:
    flows = [confounded_employer(["department"], seed=seed, employees=400).flow for seed in range(EMPLOYERS)]
    for name, (cut, comparison) in CHOICES.items():
        settings = SelectionSettings(cut=cut, sweep_from=50, sweep_to=50)
        results = (analyse(flow, settings, (), Engine(), comparison) for flow in flows)
        show(
            f"Share with p under 0.05, {name}",
            sum(one.main_test.p_two_sided < 0.05 for one in results) / EMPLOYERS,
        )


if __name__ == "__main__":
    main()
