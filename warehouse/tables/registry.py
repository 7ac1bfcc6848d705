"""Every published table. Each exists in every release, empty if need be."""

from warehouse.tables import (
    analysis,
    designs,
    forecast,
    ground,
    hazard,
    liquefaction,
    motions,
    probability,
    provenance,
    roads,
    surfaces,
)
from warehouse.tables.table import Table

_GROUPS = (ground, motions, liquefaction, roads, surfaces, hazard, probability, analysis, forecast, designs, provenance)

TABLES: dict[str, Table] = {table.name: table for group in _GROUPS for table in group.TABLES}
