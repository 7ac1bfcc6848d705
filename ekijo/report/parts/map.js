"use strict";
Ekijo.part("map", (section, data, words) => {
  const MOST_SEGMENTS = 8000, MOST_POINTS = 2000, SQUARE_PX = 6, POINT_PX = 22;
  const CONTOUR = "#a08f74", UNKNOWN = "#8d98a2", OUTLINE = "#b9a9cf";
  const { where, chosen } = Ekijo, roads = Ekijo.paths(data.roads), outlines = Ekijo.paths(data.outlines);
  const panel = section.querySelector(".details"), ticked = (name) => section.querySelector(`input[name=${name}]`).checked;
  const pick = (points, list) => ({ x: list.map((i) => points.x[i]), y: list.map((i) => points.y[i]) });
  const inView = (points, view) => where(points.x, (i) => view.holds(points.x[i], points.y[i]));
  const home = Ekijo.bounds(roads, data.borings, ...(roads.x.length ? [] : [data.damage]));
  const districtBoxes = data.districts.map((name) => Ekijo.bounds(
    pick(data.centres, where(data.centres.x, (i) => Ekijo.segments.district[i] === name)),
    pick(data.borings, where(data.borings.x, (i) => Ekijo.borings.district[i] === name)),
  ));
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

  const squares = (list, grades, colours, view) => {
    const size = Math.ceil((SQUARE_PX * view.metresPerPixel) / 50) * 50, [west, south, east, north] = view.box;
    const z = Array.from({ length: Math.ceil((north - south) / size) }, () => Array(Math.ceil((east - west) / size)).fill(null));
    for (const i of list) {
      const row = z[Math.floor((data.centres.y[i] - south) / size)], column = Math.floor((data.centres.x[i] - west) / size);
      if (row?.[column] !== undefined) row[column] = Math.max(row[column] ?? -1, grades[i]);
    }
    drawn.squares = Ekijo.fill(words.squares, { count: Ekijo.number(list.length), size: Ekijo.number(size) });
    const colorscale = ["#e9ecee", ...colours].map((colour, k) => [k / 4, colour]);
    return { type: "heatmap", z, x0: west + size / 2, dx: size, y0: south + size / 2, dy: size, zmin: -1, zmax: 3, colorscale, showscale: false };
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
    const layer = chosen(section, "layer"), legend = Ekijo.data.legends[layer], grades = Ekijo.segments[`${layer}_grade`];
    const close = view.metresPerPixel < 6, widths = close ? [3, 4, 5.5, 7] : [1.6, 2.2, 3, 3.8];
    const segments = (drawn.segments = inView(data.centres, view));
    const roadTraces = segments.length > MOST_SEGMENTS ? [squares(segments, grades, legend.colours, view)] : [-1, 0, 1, 2, 3].map((grade) => ({
      ...Ekijo.joined(roads, segments.filter((i) => grades[i] === grade)),
      line: grade < 0 ? { color: UNKNOWN, width: 1.2, dash: "2px,2px" } : { color: legend.colours[grade], width: widths[grade] },
    }));
    const boringGrades = Ekijo.borings[`${layer}_grade`];
    drawn.borings = ticked("borings") && !drawn.squares ? thinned(data.borings, inView(data.borings, view), view, boringGrades) : [];
    if (boringGrades) drawn.borings.sort((one, other) => boringGrades[one] - boringGrades[other]);
    const damage = ticked("damage") && !drawn.squares ? thinned(data.damage, inView(data.damage, view), view) : [];
    const traces = [
      { ...Ekijo.joined(outlines, data.outlines.sizes.keys()), line: { color: OUTLINE, width: 1, dash: "8px,3px" } },
      ...contourTraces(view),
      selected?.kind === "segment" && { ...Ekijo.joined(roads, [selected.i]), line: { color: "#19c3b1", width: 15 } },
      ...roadTraces,
      { ...pick(data.damage, damage), mode: "markers", marker: { symbol: "x-thin", opacity: close ? 0.9 : 0.5, size: close ? 5 : 3, line: { width: close ? 1.1 : 0.5, color: "#000" } } },
      selected?.kind === "boring" && { ...pick(data.borings, [selected.i]), mode: "markers", marker: { size: 20, color: "#19c3b1" } },
      { ...pick(data.borings, drawn.borings), mode: "markers", marker: {
        size: close ? 9 : boringGrades ? 6.5 : 4.5, opacity: 1, line: { width: 0.8, color: Ekijo.ink },
        color: drawn.borings.map((i) => legend.colours[boringGrades?.[i]] ?? "#fff"),
      } },
    ].filter(Boolean);

    Ekijo.legend(section.querySelector(".map-legend"), [
      ...[3, 2, 1, 0].map((grade) => ({ label: legend.labels[grade], colour: legend.colours[grade], width: 3 + grade })),
      grades.includes(-1) && { label: legend.unknown, ...(drawn.squares ? { colour: "#e9ecee", width: 6 } : { colour: UNKNOWN, width: 2, dash: "dotted" }) },
      drawn.borings.length && { label: boringGrades ? words.coloured_borings : words.borings, sign: "○" },
      damage.length && { label: words.damage_points, sign: "×" },
      drawn.contours && { label: Ekijo.fill(words.contours_of, { name: words.columns[chosen(section, "contours")] }), colour: CONTOUR, width: 1 },
      outlines.x.length && { label: words.boundary, colour: OUTLINE, width: 1, dash: "dashed" },
    ].filter(Boolean));
    section.querySelector(".summarised").textContent = drawn.squares ?? (drawn.thinned ? words.thinned : "");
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
    // A boring is drawn over the road, so within its circle it wins.
    const near = [
      ...drawn.borings.map((i) => ({ kind: "boring", i, px: Math.hypot(data.borings.x[i] - x, data.borings.y[i] - y) / view.metresPerPixel - 4 })),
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
    if (selected?.kind === "segment") Ekijo.showSegment(panel, selected.i, words);
    if (selected?.kind === "boring") Ekijo.showBoring(panel, selected.i, profile(selected.i), words);
  };
  const view = Ekijo.mapView(section.querySelector(".map"), home, words, content, clicked);
  const draw = () => { view.draw(); describe(); };
  section.querySelector("[name=district]").addEventListener("change", ({ target }) => view.fit(districtBoxes[target.value] ?? home));

  const show = (kind, i) => {
    const points = kind === "segment" ? data.centres : data.borings;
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
