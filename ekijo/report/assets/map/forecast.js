// The forecast on the map: the places to bore next, and what a click tells of a segment, a route or such a place.
"use strict";

// A forecast is never certain.
Ekijo.chance = (share) => (share < 0.005 ? "<1%" : share >= 0.995 ? ">99%" : `${Math.round(100 * share)}%`);

Ekijo.nextBoringLayer = (places, view, isShown, words) => {
  const COLOUR = "#00695f", inView = isShown && places ? Ekijo.where(places.x, (i) => view.holds(places.x[i], places.y[i])) : [];
  return {
    inView,
    shapes: [{ name: "next", points: places, marks: inView, sign: "square", size: 17, colour: "#fff", outline: COLOUR, width: 2 }],
    labels: inView.map((i) => ({ text: String(places.priority[i]), x: places.x[i], y: places.y[i], bold: true, colour: COLOUR, isForced: true })).reverse(),
    legend: [inView.length && { label: words.next_borings_key, colour: COLOUR, sign: "□" }],
  };
};

// The elements for a segment's panel; none in a study with no forecast.
Ekijo.segmentForecast = (i, words) => {
  const { element, segments, chance } = Ekijo, reason = segments.forecast_skip_reason?.[i];
  if (!Ekijo.data.forecast_caption) return [];
  const figure = (name, shown) => {
    const [value, low, high] = [name, `${name}_low`, `${name}_high`].map((column) => segments[column]?.[i] ?? null);
    return [words.columns[name], value === null ? words.unknown : shown(value) + (low === null ? "" : ` (${shown(low)}${words.dash}${shown(high)})`)];
  };
  const remarks = [
    reason ? words.forecast_skips[reason] : `${Ekijo.data.forecast_caption}${words.space}${words.brackets}`,
    segments.outside_learnt_range[i] && words.outside_range, segments.assumed_inputs[i] && words.assumed_inputs,
    segments.on_lower_bounds[i] && words.on_lower_bounds,
  ];
  return [
    element("h4", {}, words.forecast), element("p", {}, remarks.filter(Boolean).join(words.space)),
    Ekijo.detailTable([
      ...["p_damage", "p_large", "p_pl_over_5", "p_pl_over_15"].map((name) => figure(name, chance)),
      figure("expected_settlement_cm", (cm) => Ekijo.number(cm, 1)),
    ]),
  ];
};

// The same for a route, from its scenario's `route_forecast`.
Ekijo.routeForecast = (routes, name, words) => {
  const { element, km } = Ekijo, i = routes?.route.indexOf(name) ?? -1;
  if (i < 0) return [];
  const some = (metres) => km(Math.max(metres, 1)), unassessed = routes.length_m[i] - routes.assessed_m[i];
  const expected = (outcome) => [words.expected[outcome], routes[`expected_${outcome}_m`][i] === null ? words.unknown
    : `${some(routes[`expected_${outcome}_m`][i])} (${km(routes[`${outcome}_low_m`][i])}${words.dash}${some(routes[`${outcome}_high_m`][i])})`.replace(/ km(?! )/g, "")];
  return [
    element("h4", {}, words.forecast), element("p", {}, `${Ekijo.data.forecast_caption}${words.space}${words.brackets}`),
    Ekijo.detailTable([expected("damaged"), expected("large"), [words.assessed, km(routes.assessed_m[i])], [words.unknown_forecast, unassessed > 0.5 ? km(unassessed) : null]]),
  ];
};

Ekijo.showNextBoring = (panel, places, i, words) => {
  const { element, number } = Ekijo, share = places.doubt_settled_share[i], nearest = places.nearest_boring_m[i];
  panel.replaceChildren(
    element("h3", {}, Ekijo.fill(words.next_boring, { priority: places.priority[i] })),
    element("p", { className: "quiet" }, `${places.route[i]} · ${number(places.chainage_m[i])} m`),
    Ekijo.detailTable([
      [words.columns.lat_lon, `${places.lat[i].toFixed(5)}, ${places.lon[i].toFixed(5)}`],
      [words.columns.doubt_settled_share, share < 0.001 ? "<0.1%" : `${(100 * share).toFixed(1)}%`],
      [words.columns.newly_in_reach_m, number(places.newly_in_reach_m[i])], [words.columns.nearest_boring_m, nearest === null ? "–" : number(nearest)],
    ]),
  );
};
