"""What stands in for the tables and columns that a release of the first version lacks.

That version took a road as surveyed without asking where the survey went, so here such a road is only assumed to be.
"""

_STAND_INS = {
    "segment_overlay": """SELECT *, NULL::VARCHAR AS event, NULL::INTEGER AS max_severity,
        NULL::DOUBLE AS from_kp_km, NULL::DOUBLE AS to_kp_km,
        CASE WHEN damage_count > 0 THEN 'damage' WHEN surveyed THEN 'first_version' ELSE 'no_survey' END
            AS surveyed_source,
        if(surveyed, segment_id IN (SELECT segment_id FROM damage_points WHERE kind = 'crack' AND segment_id NOTNULL),
            NULL) AS crack
        FROM segment_overlay""",
    "segment_ground": """SELECT scenario, segment_id, NULL::DOUBLE AS pga_gal, NULL::VARCHAR AS skip_reason
        FROM segment_overlay""",
    "damage_points": """SELECT *, kind AS kinds, NULL::VARCHAR AS event, NULL::VARCHAR AS displacement_qualifier,
        NULL::DATE AS date, NULL::BLOB AS geometry FROM damage_points""",
    "damage_segments": "SELECT damage_id, segment_id FROM damage_points WHERE segment_id NOTNULL",
    "liquefaction_borings": """SELECT *, NULL::BOOLEAN AS pl_is_lower_bound, NULL::DOUBLE AS pl_assumed_share
        FROM liquefaction_borings""",
    "grid_wall_cells": "SELECT *, NULL::DOUBLE AS min_fl_across FROM grid_wall_cells",
    "grid_wall_depths": "SELECT *, NULL::DOUBLE AS fl_across FROM grid_wall_depths",
    "bearing_checks": "SELECT *, NULL::DOUBLE AS weakest_top_m, NULL::DOUBLE AS no_strength_m FROM bearing_checks",
    # Only its findings tell which restrictions found no road.
    "restrictions": """SELECT *, NULL::VARCHAR AS event, source_file || ' ' || source_place AS restriction_id
        FROM restrictions""",
    "restriction_segments": """SELECT source_file || ' ' || source_place AS restriction_id FROM restrictions
        ANTI JOIN (FROM quality_issues WHERE code IN ('restriction_unmatched', 'restriction_beyond_route',
            'unknown_route')) ON (path, place) = (source_file, source_place)""",
}
_STAND_INS["survey_coverage"] = f"""
    SELECT *, NULL::VARCHAR AS event, 0 AS records_without_event
    FROM (SELECT unnest(settings::JSON ->> '$.scenario[*].name') AS scenario FROM release_info)
    LEFT JOIN (SELECT scenario, sum(length_m) AS road_m, sum(length_m * surveyed::INTEGER) AS surveyed_m,
            sum(if(surveyed AND damage_count = 0, length_m, 0)) AS assumed_surveyed_m,
            sum(if(pl NOTNULL, length_m, 0)) AS ground_known_m,
            sum(if(surveyed AND pl NOTNULL, length_m, 0)) AS surveyed_with_ground_m
        FROM segment_overlay GROUP BY scenario) USING (scenario),
    (SELECT count(segment_id) AS damage_matched, count(*) - count(segment_id) AS damage_unmatched FROM damage_points),
    (SELECT count(*) AS restrictions_matched, (SELECT count(*) FROM restrictions) - count(*) AS restrictions_unmatched
        FROM ({_STAND_INS["restriction_segments"]})),
    (SELECT sum(records_rejected) AS damage_rejected, count_if(status = 'rejected') AS damage_files_rejected
        FROM source_files WHERE source = 'damage'),
    (SELECT sum(records_rejected) AS restrictions_rejected, count_if(status = 'rejected') AS restriction_files_rejected
        FROM source_files WHERE source = 'restrictions')"""


def stand_in(table: str) -> str:
    """What to write after FROM."""
    return f"({_STAND_INS[table]})" if table in _STAND_INS else table
