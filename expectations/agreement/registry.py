"""Every audit of agreement."""

from expectations.agreement import designs, judgement, roads, settlement

AUDITS = (*judgement.AUDITS, *settlement.AUDITS, *roads.AUDITS, *designs.AUDITS)
