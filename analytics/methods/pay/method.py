"""The pay method's entry in the list of methods."""

from analytics.methods.method import Inputs, Method
from analytics.methods.pay.analyse import analyse
from analytics.methods.pay.result import PayResult
from analytics.methods.pay.settings import PaySettings


def _analyse(study: Inputs, settings: PaySettings) -> PayResult:
    table, case = study.table(settings), study.case_comparison
    if settings.pay and not settings.protected:
        case = study.on_table(case, settings)
    return analyse(table, settings, study.engine, case)


PAY = Method("pay", "pay", "Pay", PaySettings, _analyse, runs_unasked=False)
