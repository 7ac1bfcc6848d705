"use strict";
Ekijo.part("map", (section, data, words) => {
  const OUTLINE = "#b9a9cf", MARK = "#19c3b1", SHOWING_ZOOM = 16, REACH_PX = 14, MOST_BORINGS_ON_OPENING = 5000;
  const { where, chosen, pick, bounds, corners } = Ekijo, roads = Ekijo.paths(data.roads), outlines = Ekijo.paths(data.outlines);
  const panel = section.querySelector(".details"), hints = [...panel.children], panes = [...section.querySelectorAll(".pane")];
  const box = (name) => section.querySelector(`input[name=${name}]`), ticked = (name) => box(name).checked;
  const records = Ekijo.mapRecords(data.records, words), finite = (found) => (Number.isFinite(found[0]) ? found : null);
  const home = () => finite(bounds(roads, data.borings, ...records.unmatchedExtent())) ?? bounds(data.records);
  const having = (values, value) => where(values, (i) => values[i] === value);
  const districtBoxes = data.districts.map((name) => bounds(
    corners(roads, having(Ekijo.segments.district, name)), pick(data.borings, having(Ekijo.borings.district, name)),
  ));
  // They would hide the roads.
  if (roads.boxes.length && data.borings.x.length > MOST_BORINGS_ON_OPENING) box("borings").checked = false;
  // A selection is { kind, i }. A route is known by any of its segments, and all else but a segment is a point.
  let selected = null;
  let drawnScenario = Ekijo.scenario;
  const pointsOf = (kind) => ({ boring: data.borings, record: data.records, next: data.next_borings[Ekijo.scenario] })[kind];
  const linesOf = ({ kind, i }) => (kind === "route" ? having(Ekijo.segments.route, Ekijo.segments.route[i]) : [i]);

  const content = (view) => {
    view.isThinned = false;
    const pane = panes[view.position], column = pane.querySelector("select").value, contoured = chosen(section, "contours");
    const road = Ekijo.roadLayer(roads, view, column, chosen(section, "base") !== "off");
    const borings = Ekijo.boringLayer(data.borings, view, column, ticked("borings"), words);
    const contours = Ekijo.contourLayer(data.contours[Ekijo.scenario][contoured], view, Ekijo.fill(words.contours_of, { name: words.columns[contoured] }));
    // Beside the survey, the forecast is drawn without the damage that it would be taken to explain.
    const isForecast = data.damage_chances.includes(column), recorded = records.layer(view, ticked("damage") && !(isForecast && ticked("twin")));
    const next = Ekijo.nextBoringLayer(pointsOf("next"), view, ticked("next"), words);
    view.drawn = { segment: road.inView, boring: borings.inView, record: recorded.unmatched, next: next.inView };
    Ekijo.legend(pane.querySelector(".map-legend"), [
      ...road.legend, ...next.legend, ...borings.legend, ...recorded.legend, ...contours.legend,
      outlines.x.length && { label: words.boundary, colour: OUTLINE, width: 1, dash: "dashed" },
    ].filter(Boolean));
    pane.querySelector(".summarised").textContent = [isForecast && Ekijo.data.forecast_caption, view.isThinned && words.thinned, ...recorded.notes].filter(Boolean).join(words.space);

    const point = selected && pointsOf(selected.kind), lines = selected && !point && linesOf(selected);
    const outlinePx = Ekijo.isClose(view) ? 15 : 11;
    const isChosen = ({ text }) => lines && text === Ekijo.segments.route[selected.i];
    const districts = Ekijo.isClose(view) ? [] : districtBoxes.map(([west, north, east, south], k) => (
      { text: data.districts[k], x: (west + east) / 2, y: (north + south) / 2, size: 13, bold: true }
    ));
    return {
      shapes: [
        { paths: outlines, lines: [...outlines.boxes.keys()], colour: OUTLINE, dash: [8, 3] }, ...contours.shapes, ...recorded.under,
        // An outline, since a band of colour would make a road that is not assessed look mild.
        lines && { name: "selected", paths: roads, lines, colour: Ekijo.ink, width: outlinePx },
        lines && { paths: roads, lines, colour: "#fff", width: outlinePx - 2.5 },
        ...(borings.liesUnder ? borings.shapes : []), ...road.shapes, ...recorded.over,
        point && { name: "selected", points: point, marks: [selected.i], size: selected.kind === "next" ? 34 : 22, colour: MARK },
        ...(borings.liesUnder ? [] : borings.shapes), ...recorded.top, ...next.shapes,
      ],
      labels: [
        ...next.labels, ...road.labels.filter(isChosen).map((label) => ({ ...label, bold: true, lift: 8 + outlinePx / 2 })), ...districts,
        ...road.labels.filter((label) => !isChosen(label)), ...borings.labels, ...contours.labels,
      ],
    };
  };

  // A point is drawn over the road, so within its mark it wins.
  const nearest = (x, y, view) => {
    const reach = REACH_PX * view.unit, around = [x - reach, y - reach, x + reach, y + reach];
    return Object.entries(view.drawn).flatMap(([kind, list]) => {
      const points = pointsOf(kind);
      return points ? list.map((i) => ({ kind, i, px: Math.hypot(points.x[i] - x, points.y[i] - y) / view.unit - (kind === "next" ? 10 : 4) }))
        : list.filter((i) => Ekijo.touches(roads.boxes[i], around)).map((i) => ({ kind, i, px: Ekijo.distanceToLine(roads, i, x, y) / view.unit }));
    }).filter(({ px }) => px < REACH_PX).sort((one, other) => one.px - other.px)[0];
  };
  const clicked = (x, y, view) => {
    const found = nearest(x, y, view);
    if (!found) return;
    selected = found;
    draw();
    panel.firstChild.scrollIntoView({ block: "nearest" });
  };
  const named = (x, y, view) => {
    const { kind, i } = nearest(x, y, view) ?? {};
    if (kind === "next") return Ekijo.fill(words.next_boring, { priority: pointsOf(kind).priority[i] });
    if (kind !== "segment") return kind && (kind === "boring" ? `${words.columns.boring} ${Ekijo.borings.boring[i]}` : words.unmatched);
    const classes = Ekijo.classes(panes[view.position].querySelector("select").value);
    return `${Ekijo.segments.route[i]} · ${classes.list[classes.of(i)].label}`;
  };

  const profile = (boring) => {
    const tests = data.profiles[Ekijo.scenario], first = tests.boring.indexOf(boring), end = tests.boring.lastIndexOf(boring) + 1;
    return first < 0 ? null : Object.fromEntries(Object.entries(tests).map(([name, values]) => [name, values.slice(first, end)]));
  };
  const describers = {
    segment: (i) => Ekijo.showSegment(panel, i, records.on(i).map(records.told), words),
    route: (i) => Ekijo.showRoute(panel, linesOf({ kind: "route", i }), data.route_forecasts[Ekijo.scenario], words),
    next: (i) => Ekijo.showNextBoring(panel, pointsOf("next"), i, words),
    record: (i) => Ekijo.showRecord(panel, data.records, i, records.told(i), words),
    boring: (i) => Ekijo.showBoring(panel, i, profile(i), words),
  };
  const maps = Ekijo.maps(panes.map((pane) => pane.querySelector(".map")), words, { home, content, clicked, named });
  const useBaseMap = Ekijo.baseMap(maps.views, data.base_maps, section.querySelector(".base-notice"), words);
  const draw = (steer = maps.draw) => {
    if (selected?.kind === "record" && !records.isOwn(selected.i)) selected = null;
    if (selected?.kind === "next" && drawnScenario !== Ekijo.scenario) selected = null;
    drawnScenario = Ekijo.scenario;
    section.querySelector(".beside").classList.toggle("twin", ticked("twin"));
    panes[1].hidden = !ticked("twin");
    steer();
    useBaseMap(chosen(section, "base"));
    for (const plot of panel.querySelectorAll(".js-plotly-plot")) Plotly.purge(plot);
    if (selected) describers[selected.kind](selected.i);
    else panel.replaceChildren(...hints);
  };
  const extents = { roads: () => bounds(roads), unmatched: () => finite(bounds(...records.unmatchedExtent())) ?? home() };
  section.querySelector("[name=district]").addEventListener("change", ({ target: { value } }) => maps.fit(extents[value] ?? (() => districtBoxes[value] ?? home())));

  const show = (kind, i) => {
    selected = { kind, i };
    if (kind === "next") box("next").checked = true;
    const points = pointsOf(kind), around = bounds(points ? pick(points, [i]) : corners(roads, linesOf(selected)));
    section.querySelector(".controls").scrollIntoView();
    draw(() => (kind === "route" ? maps.fit(() => around) : maps.move((around[0] + around[2]) / 2, (around[1] + around[3]) / 2, SHOWING_ZOOM)));
  };
  const { route } = Ekijo.segments, { boring, survey } = Ekijo.borings;
  Ekijo.search(section.querySelector(".search"), () => [
    ...where(route, (i) => route[i] !== route[i - 1]).map((i) => ({ name: route[i], remark: words.columns.route, choose: () => show("route", i) })),
    ...boring.map((name, i) => ({ name, remark: [words.columns.boring, survey[i]].filter(Boolean).join(" · "), choose: () => show("boring", i) })),
  ], words);
  return { draw, show, views: maps.views };
});

document.addEventListener("click", ({ target }) => {
  if (target.dataset?.show && Ekijo.data) Ekijo.open("map").show(target.dataset.show, +target.dataset.position);
});
