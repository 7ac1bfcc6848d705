"""Every audit of agreement."""

from expectations.agreement import designs, forecast, judgement, roads, settlement

AUDITS = (*judgement.AUDITS, *settlement.AUDITS, *roads.AUDITS, *forecast.AUDITS, *designs.AUDITS)
