// What a click on the map shows: a segment's row, a route's lengths, or a boring's FL profile.
"use strict";

Ekijo.detailTable = (rows) => Ekijo.element("table", {}, ...rows.filter(([, value]) => value != null).map(
  ([label, value]) => Ekijo.element("tr", {}, Ekijo.element("th", {}, label), Ekijo.element("td", {}, value)),
));

// `records` tell of its damage, one line each.
Ekijo.showSegment = (panel, i, records, words) => {
  const MOST_RECORDS = 8, { element, number, segments } = Ekijo;
  // A blank is left out only where the segment has nothing for it to be unknown about.
  const matters = {
    restriction: false, pga_gal: segments.skip_reason[i] === "no_shaking", pipe_damage_count: false, max_severity: segments.damage_count[i] > 0,
    max_vertical_cm: segments.vertical_rank[i] !== "none", max_horizontal_cm: segments.crack[i] !== false,
  };
  const shown = (name, blank) => {
    const value = segments[name][i];
    if (value === null) return matters[name] === false ? null : blank;
    if (name === "reclaimed") return words.applies[value];
    if (typeof value === "boolean") return value ? words.yes : words.not_recorded;
    if (name.endsWith("_rank")) return words.ranks[value];
    if (name === "restriction") return words.restrictions[value];
    if (name === "max_severity") return words.severity_names[value];
    if (typeof value === "string" || name === "landfill_year") return String(value);
    return number(value, ["nearest_boring_m", "pga_gal"].includes(name) ? 0 : 2);
  };
  const table = (blank, ...names) => Ekijo.detailTable(names.map((name) => [words.columns[name], shown(name, blank)]));
  const road = table(null, "pavement_cm", "base_material", "subgrade_improved_cm", "design_cbr_pct", "has_pipe", "reclaimed", "landfill_year", "surroundings");
  const posts = segments.from_kp_km[i] !== null && Ekijo.fill(words.kp, { from: segments.from_kp_km[i].toFixed(3), to: segments.to_kp_km[i].toFixed(3) });
  const place = [segments.route[i], posts, `${number(segments.from_m[i])}–${number(segments.to_m[i])} m`, segments.district[i]];
  const listed = [...records.slice(0, MOST_RECORDS), records.length > MOST_RECORDS && Ekijo.fill(words.more_records, { count: records.length - MOST_RECORDS })];
  panel.replaceChildren(
    element("h3", {}, `${words.segment} ${segments.segment_id[i]}`),
    element("p", { className: "quiet" }, place.filter(Boolean).join(" · ")),
    element("button", { className: "link hint", onclick: () => Ekijo.open("route").show(i) }, words.along_route),
    ...Ekijo.segmentForecast(i, words),
    element("h4", {}, words.damage),
    element("p", {}, segments.surveyed[i] ? words.surveyed_sources[segments.surveyed_source[i]] : words.not_surveyed),
    segments.surveyed[i]
      ? table(words.unknown, "traffic_rank", "vertical_rank", "restriction", "damage_count", "pipe_damage_count", "max_severity", "max_vertical_cm", "max_horizontal_cm", "sand_boil", "crack")
      : table(null, "restriction"),
    element("ul", {}, ...listed.filter(Boolean).map((line) => element("li", {}, line))),
    element("h4", {}, words.ground),
    element("p", {}, segments.pl[i] === null ? words[segments.skip_reason[i] === "no_shaking" ? "no_shaking" : "no_ground"] : ""),
    table(words.unknown, "pl", "h1_m", "h1_with_pavement_m", "h2_m", "water_table_m", "nearest_boring_m", "pga_gal"),
    ...(road.rows.length ? [element("h4", {}, words.road), road] : []),
  );
};

// `lines` are its segments.
Ekijo.showRoute = (panel, lines, forecasts, words) => {
  const { element, segments } = Ekijo, km = (list) => Ekijo.km(list.reduce((sum, i) => sum + segments.to_m[i] - segments.from_m[i], 0));
  const byClass = (column) => {
    const classes = Ekijo.classes(column), rows = classes.list.map(({ label }, k) => [label, lines.filter((i) => classes.of(i) === k)]);
    return [element("h4", {}, words.columns[column]), Ekijo.detailTable(rows.reverse().map(([label, list]) => [label, list.length ? km(list) : null]))];
  };
  panel.replaceChildren(
    element("h3", {}, segments.route[lines[0]]), element("p", { className: "quiet" }, `${words.columns.route} · ${km(lines)}`),
    element("button", { className: "link hint", onclick: () => Ekijo.open("route").show(lines[0]) }, words.along_route),
    ...Ekijo.routeForecast(forecasts, segments.route[lines[0]], words), ...byClass("traffic_rank"), ...byClass("pl"),
  );
};

Ekijo.showRecord = (panel, records, i, told, words) => panel.replaceChildren(
  Ekijo.element("h3", {}, words.unmatched), Ekijo.element("p", {}, told),
  Ekijo.detailTable([[words.named_route, records.route[i]], [words.file, records.source_file[i]], [words.place, records.source_place[i]]]),
);

Ekijo.showBoring = (panel, i, profile, words) => {
  const { element, borings } = Ekijo, plot = element("div", { className: "profile" });
  const key = element("div", { className: "legend" }), isBound = borings.pl_is_lower_bound[i], bound = isBound && words.or_more;
  const remarks = {
    pl: bound, h2_m: bound, dcy_cm: bound, h1_m: borings.h1_is_lower_bound[i] && words.or_more,
    water_table_m: borings.water_table_source[i] === "default" && words.assumed,
  };
  const figures = (...names) => names.map((name) => (
    [words.columns[name], borings[name][i] === null ? null : Ekijo.number(borings[name][i], 2) + (remarks[name] || "")]
  ));
  const rows = [
    ...(borings.pl[i] === null ? [[words.columns.pl, words.unknown]] : [
      ...figures("pl"), [words.columns.pl_is_lower_bound, words.applies[isBound] ?? words.not_in_release],
      [words.columns.pl_assumed_share, borings.pl_assumed_share[i] ?? (isBound === null ? words.not_in_release : "–")],
    ]),
    ...figures("min_fl", "h1_m", "h2_m", "water_table_m", "dcy_cm", "untested_m", "pga_gal"),
  ];
  const remark = words.skip_reasons[borings.skip_reason[i]] ?? (profile ? "" : words.no_profile);
  panel.replaceChildren(
    element("h3", {}, `${words.columns.boring} ${borings.boring[i]}`),
    element("p", { className: "quiet" }, borings.survey[i] ?? ""), element("p", {}, remark), plot, key, Ekijo.detailTable(rows),
  );
  if (!profile) return;

  const GREATEST_FL = 2, red = "#c2410c", blue = "#2f6fb0", water = borings.water_table_m[i];
  const text = profile.depth_m.map((depth, k) => (
    `${depth} m ${Ekijo.plain(profile.soil[k] ?? "")}<br>N ${profile.n_value[k] ?? "–"}, FL ${profile.fl[k] ?? "–"}`
  ));
  const fl = profile.fl.map((value) => (value === null ? null : Math.min(value, GREATEST_FL)));
  const skipped = Ekijo.where(fl, (k) => fl[k] === null), common = { y: profile.depth_m, text, hoverinfo: "text", cliponaxis: false };
  const deepest = Math.max(10, Math.ceil(profile.depth_m.at(-1) / 5) * 5);
  Ekijo.plot(plot, [
    { ...common, x: profile.n_value.map((n) => (n === null ? null : Math.min(n, 50))), mode: "lines+markers", line: { color: Ekijo.quiet, width: 1 }, marker: { size: 4 } },
    { ...common, xaxis: "x2", x: fl, mode: "lines+markers", line: { color: Ekijo.quiet, width: 1 },
      marker: { size: 7, color: profile.liquefies.map((does) => (does ? red : "#fff")), line: { width: 1, color: Ekijo.ink },
        symbol: profile.fl.map((value) => (value > GREATEST_FL ? "triangle-right" : "circle")) } },
    { xaxis: "x2", x: skipped.map(() => GREATEST_FL), y: skipped.map((k) => profile.depth_m[k]), text: skipped.map((k) => text[k]),
      hoverinfo: "text", cliponaxis: false, mode: "markers", marker: { symbol: "x-thin", size: 6, line: { width: 1, color: Ekijo.quiet } } },
  ], {
    height: 290,
    xaxis: Ekijo.axis(words.n_value, { domain: [0, 0.34], range: [0, 50], side: "top", tickvals: [0, 25, 50] }),
    xaxis2: Ekijo.axis("FL", { domain: [0.44, 1], range: [0, GREATEST_FL], side: "top", dtick: 1, anchor: "y" }),
    yaxis: Ekijo.axis(words.depth, { range: [deepest, 0] }),
    shapes: [
      { type: "line", xref: "x2", x0: 1, x1: 1, y0: 0, y1: deepest, line: { color: red, width: 1 } },
      { type: "line", xref: "paper", x0: 0, x1: 1, y0: water, y1: water, visible: water !== null, line: { color: blue, width: 1.5, dash: "dash" } },
    ],
  });
  Ekijo.legend(key, [
    { label: "FL ≤ 1", colour: red, sign: "●" }, { label: words.not_judged, colour: Ekijo.quiet, sign: "×" },
    { label: words.water_table, colour: blue, width: 2, dash: "dashed" },
  ]);
};
