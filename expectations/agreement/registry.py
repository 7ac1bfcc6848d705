"""Every audit of agreement."""

from expectations.agreement import designs, judgement, roads

AUDITS = (*judgement.AUDITS, *roads.AUDITS, *designs.AUDITS)
