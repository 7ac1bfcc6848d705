"use strict";
Ekijo.part("map", (section, data, words) => {
  const MOST_SEGMENTS = 8000, MOST_POINTS = 2000, SQUARE_PX = 6, POINT_PX = 22;
  const CONTOUR = "#a08f74", OUTLINE = "#b9a9cf";
  const { where, chosen } = Ekijo, roads = Ekijo.paths(data.roads), outlines = Ekijo.paths(data.outlines);
  const panel = section.querySelector(".details"), ticked = (name) => section.querySelector(`input[name=${name}]`).checked;
  const pick = (points, list) => ({ x: list.map((i) => points.x[i]), y: list.map((i) => points.y[i]) });
  const inView = (points, view) => where(points.x, (i) => view.holds(points.x[i], points.y[i]));
  const records = Ekijo.mapRecords(data.records, words), finite = (box) => (Number.isFinite(box[0]) ? box : null);
  const home = () => finite(Ekijo.bounds(roads, data.borings, ...records.unmatchedExtent())) ?? Ekijo.bounds(data.records);
  const districtBoxes = data.districts.map((name) => Ekijo.bounds(
    pick(data.centres, where(data.centres.x, (i) => Ekijo.segments.district[i] === name)),
    pick(data.borings, where(data.borings.x, (i) => Ekijo.borings.district[i] === name)),
  ));
  const placesOf = { segment: data.centres, boring: data.borings, record: data.records };
  let selected = null, drawn = {};

  // In a crowd, the gravest point of each small square stands for the rest.
  const thinned = (points, list, view, grades) => {
    if (list.length <= MOST_POINTS) return list;
    const size = POINT_PX * view.metresPerPixel, kept = new Map();
    for (const i of list) {
      const key = `${Math.floor(points.x[i] / size)} ${Math.floor(points.y[i] / size)}`;
      if (!kept.has(key) || grades?.[i] > grades?.[kept.get(key)]) kept.set(key, i);
    }
    drawn.thinned ||= kept.size < list.length;
    return [...kept.values()];
  };

  const squares = (list, classes, view) => {
    const size = Math.ceil((SQUARE_PX * view.metresPerPixel) / 50) * 50, [west, south, east, north] = view.box;
    const z = Array.from({ length: Math.ceil((north - south) / size) }, () => Array(Math.ceil((east - west) / size)).fill(null));
    for (const i of list) {
      const row = z[Math.floor((data.centres.y[i] - south) / size)], column = Math.floor((data.centres.x[i] - west) / size);
      if (row?.[column] !== undefined) row[column] = Math.max(row[column] ?? 0, classes.of(i));
    }
    drawn.squares = Ekijo.fill(words.squares, { count: Ekijo.number(list.length), size: Ekijo.number(size) });
    const zmax = classes.list.length - 1, colorscale = classes.list.map(({ colour }, k) => [k / zmax, colour]);
    return { type: "heatmap", z, x0: west + size / 2, dx: size, y0: south + size / 2, dy: size, zmin: 0, zmax, colorscale, showscale: false };
  };

  const contourTraces = (view) => {
    const found = data.contours[Ekijo.scenario][chosen(section, "contours")];
    if (!found || drawn.squares) return [];
    const lines = (found.unpacked ??= Ekijo.paths(found.paths)), labels = { x: [], y: [], text: [] }, shown = [];
    const gap = 70 * view.metresPerPixel;
    found.levels.forEach((level, line) => {
      const seen = [];
      for (let i = lines.start[line]; i < lines.start[line + 1]; i++) if (view.holds(lines.x[i], lines.y[i])) seen.push(i);
      const [west, south, east, north] = Ekijo.bounds(pick(lines, seen)), span = Math.max(east - west, north - south);
      if (span > 4 * view.metresPerPixel) shown.push(line);
      const at = seen[seen.length >> 1];
      if (span < gap || labels.x.some((x, k) => Math.hypot(x - lines.x[at], labels.y[k] - lines.y[at]) < gap / 2)) return;
      labels.x.push(lines.x[at]); labels.y.push(lines.y[at]); labels.text.push(String(level));
    });
    drawn.contours = shown.length > 0;
    return [
      { ...Ekijo.joined(lines, shown), line: { color: CONTOUR, width: 0.8 } },
      { ...labels, mode: "text", textfont: { size: 11, color: "#75633f", shadow: "0 0 3px #fff, 0 0 3px #fff" } },
    ];
  };

  const districtLabels = (view) => {
    const labels = [];
    districtBoxes.forEach(([west, south, east, north], k) => {
      const x = (west + east) / 2, y = (south + north) / 2, px = view.metresPerPixel;
      if (labels.some((other) => Math.abs(other.x - x) < 70 * px && Math.abs(other.y - y) < 22 * px)) return;
      labels.push({ x, y, text: `<b>${Ekijo.plain(data.districts[k])}</b>`, showarrow: false, bgcolor: "#ffffffd8" });
    });
    return labels;
  };

  const content = (view) => {
    drawn = {};
    const layer = chosen(section, "layer"), legend = Ekijo.data.legends[layer], classes = Ekijo.classes(layer);
    const close = view.metresPerPixel < 6, widths = close ? [3, 4, 5.5, 7] : [1.6, 2.2, 3, 3.8];
    const segments = (drawn.segments = inView(data.centres, view));
    const roadTraces = segments.length > MOST_SEGMENTS ? [squares(segments, classes, view)] : classes.list.map(({ key, colour, size, dotted }, k) => ({
      ...Ekijo.joined(roads, segments.filter((i) => classes.of(i) === k)), name: `road ${key}`,
      line: { color: colour, width: dotted ? 0.8 * widths[0] : widths[size], dash: dotted ? "2px,2px" : "solid" },
    }));
    const boringGrades = Ekijo.borings[`${layer}_grade`], isBound = (i) => ["pl", "h2_m"].includes(layer) && Ekijo.borings.pl_is_lower_bound[i];
    drawn.borings = ticked("borings") && !drawn.squares ? thinned(data.borings, inView(data.borings, view), view, boringGrades) : [];
    if (boringGrades) drawn.borings.sort((one, other) => boringGrades[one] - boringGrades[other]);
    // A lower bound in a mild class says nothing of the true class.
    const boringColour = (i) => (boringGrades[i] < (isBound(i) ? 2 : 0) ? Ekijo.data.colours.unknown : legend.colours[boringGrades[i]]);
    const recorded = records.layer(view, close, ticked("damage"), (list) => thinned(data.records, list, view));
    drawn.records = recorded.unmatched;
    const traces = [
      { ...Ekijo.joined(outlines, data.outlines.sizes.keys()), line: { color: OUTLINE, width: 1, dash: "8px,3px" } },
      ...contourTraces(view), ...recorded.under,
      selected?.kind === "segment" && { ...Ekijo.joined(roads, [selected.i]), line: { color: "#19c3b1", width: 15 } },
      ...roadTraces, ...recorded.over,
      selected && selected.kind !== "segment" && { ...pick(placesOf[selected.kind], [selected.i]), mode: "markers", marker: { size: 20, color: "#19c3b1" } },
      { ...pick(data.borings, drawn.borings), name: "borings", mode: "markers", marker: {
        size: close ? 9 : boringGrades ? 6.5 : 4.5, opacity: 1, line: { width: 0.8, color: Ekijo.ink },
        color: boringGrades ? drawn.borings.map(boringColour) : "#fff", symbol: drawn.borings.map((i) => (isBound(i) ? "triangle-up" : "circle")),
      } },
      recorded.top,
    ].filter(Boolean);

    const present = new Set(data.centres.x.map((_, i) => classes.of(i)));
    const keys = classes.list.filter(({ key }, k) => Number.isInteger(key) || present.has(k)).reverse();
    Ekijo.legend(section.querySelector(".map-legend"), [
      ...keys.sort((one, other) => !!one.dotted - !!other.dotted).map(({ label, colour, size, dotted }) => (
        { label, colour, width: drawn.squares ? 8 : 3 + size, dash: dotted && !drawn.squares ? "dotted" : "solid" }
      )),
      drawn.borings.length && { label: boringGrades ? words.coloured_borings : words.borings, sign: "○" },
      drawn.borings.some(isBound) && { label: words.lower_bounds, sign: "△" },
      ...recorded.legend,
      drawn.contours && { label: Ekijo.fill(words.contours_of, { name: words.columns[chosen(section, "contours")] }), colour: CONTOUR, width: 1 },
      outlines.x.length && { label: words.boundary, colour: OUTLINE, width: 1, dash: "dashed" },
    ].filter(Boolean));
    section.querySelector(".summarised").textContent = [drawn.squares, drawn.thinned && words.thinned, ...recorded.notes].filter(Boolean).join(words.space);
    return { traces, annotations: close ? [] : districtLabels(view) };
  };

  const distanceToSegment = (segment, x, y) => {
    let least = Infinity;
    for (let i = roads.start[segment]; i < roads.start[segment + 1] - 1; i++) {
      const dx = roads.x[i + 1] - roads.x[i], dy = roads.y[i + 1] - roads.y[i], px = x - roads.x[i], py = y - roads.y[i];
      const along = Math.min(1, Math.max(0, (px * dx + py * dy) / (dx * dx + dy * dy || 1)));
      least = Math.min(least, Math.hypot(px - along * dx, py - along * dy));
    }
    return least;
  };

  const clicked = (x, y) => {
    if (drawn.squares) return view.move(x, y, view.metresPerPixel / 4);
    // A boring or an unmatched record is drawn over the road, so within its mark it wins.
    const mark = (kind) => (i) => ({ kind, i, px: Math.hypot(placesOf[kind].x[i] - x, placesOf[kind].y[i] - y) / view.metresPerPixel - 4 });
    const near = [
      ...drawn.borings.map(mark("boring")), ...drawn.records.map(mark("record")),
      ...drawn.segments.map((i) => ({ kind: "segment", i, px: distanceToSegment(i, x, y) / view.metresPerPixel })),
    ].filter(({ px }) => px < 14).sort((one, other) => one.px - other.px);
    if (!near.length) return;
    selected = near[0];
    draw();
    panel.firstChild.scrollIntoView({ block: "nearest", behavior: "smooth" });
  };

  const profile = (boring) => {
    const tests = data.profiles[Ekijo.scenario], first = tests.boring.indexOf(boring), end = tests.boring.lastIndexOf(boring) + 1;
    return first < 0 ? null : Object.fromEntries(Object.entries(tests).map(([name, values]) => [name, values.slice(first, end)]));
  };
  const describe = () => {
    for (const plot of panel.querySelectorAll(".js-plotly-plot")) Plotly.purge(plot);
    if (selected?.kind === "segment") Ekijo.showSegment(panel, selected.i, records.on(selected.i).map(records.told), words);
    if (selected?.kind === "record") Ekijo.showRecord(panel, data.records, selected.i, records.told(selected.i), words);
    if (selected?.kind === "boring") Ekijo.showBoring(panel, selected.i, profile(selected.i), words);
  };
  const view = Ekijo.mapView(section.querySelector(".map"), home, words, content, clicked);
  const hints = [...panel.children];
  const draw = () => {
    if (selected?.kind === "record" && !records.isOwn(selected.i)) { selected = null; panel.replaceChildren(...hints); }
    view.draw();
    describe();
  };
  const extents = { roads: () => Ekijo.bounds(roads), unmatched: () => finite(Ekijo.bounds(...records.unmatchedExtent())) ?? home() };
  section.querySelector("[name=district]").addEventListener("change", ({ target }) => view.fit(extents[target.value] ?? districtBoxes[target.value] ?? home));

  const show = (kind, i) => {
    const points = placesOf[kind];
    selected = { kind, i };
    section.scrollIntoView();
    view.move(points.x[i], points.y[i], 2.5);
    describe();
  };
  return { draw, show, view };
});

document.addEventListener("click", ({ target }) => {
  if (target.dataset?.show && Ekijo.data) Ekijo.open("map").show(target.dataset.show, +target.dataset.position);
});
