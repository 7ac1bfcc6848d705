"use strict";
Ekijo.part("hazard", (section, data, words) => {
  const DEPTHS = 20, UNKNOWN_BYTE = 255, LEAST_PX = 2, MOST_BORINGS = 2000, MARK = "#19c3b1", ROAD = "#1f2a3380";
  const SD_COLOURS = ["#e4dcee", "#b9a6d3", "#8768b0", "#4d2a7a"], CHANCE_COLOURS = ["#fbeec1", "#f3b562", "#d9622b", "#7d1d2b"];
  const { cells, cell_m: [wide, tall] } = data, { element, number } = Ekijo, roads = Ekijo.paths(data.roads);
  const [, , lastColumn, lastRow] = Ekijo.bounds({ x: cells.column, y: cells.row });
  const home = [0, 0, (lastColumn + 1) * wide, (lastRow + 1) * tall];
  const depthChoice = section.querySelector("[name=depth]"), direction = () => depthChoice && Ekijo.chosen(section, "direction");
  if (depthChoice) depthChoice.value = data.opening_depth_m;

  const byDepth = (packed = "") => {
    const bytes = atob(packed);
    return (cell, depth) => { const byte = bytes.charCodeAt(cell * DEPTHS + depth - 1); return byte < UNKNOWN_BYTE ? byte : null; };
  };
  const chanceGrade = (percent) => (percent === null ? -1 : (percent >= 10) + (percent >= 30) + (percent >= 50));
  const percentText = (percent) => (percent === null ? words.not_assessed : percent ? `${percent}%` : "<1%");
  const grounds = [], ground = () => {
    const sent = data.scenarios[Ekijo.scenario];
    return (grounds[Ekijo.scenario] ??= { ...sent, percent: byDepth(sent.percents), bed: byDepth(sent.beds), chanceGrade, percentText, chanceColours: CHANCE_COLOURS });
  };
  const layers = {
    pl: ({ pl_grade }) => ({ ...Ekijo.data.legends.pl, grade: (cell) => pl_grade[cell] }),
    sd: ({ sd_grade, sd_labels }) => ({ labels: sd_labels, colours: SD_COLOURS, grade: (cell) => sd_grade[cell] }),
    chance: ({ percent }, depth = +depthChoice.value) => ({ labels: words.chances, colours: CHANCE_COLOURS, grade: (cell) => chanceGrade(percent(cell, depth)) }),
  };
  let selected = ground().pl.reduce((best, pl, cell, all) => ((pl ?? -1) > (all[best] ?? -1) ? cell : best), 0);

  // Cells too small to see are joined into blocks. What is not assessed outweighs the mild classes, so it never looks safe.
  const side = (view) => Math.ceil((LEAST_PX * view.metresPerPixel) / Math.min(wide, tall));
  const weight = (grade) => (grade === null ? -1 : grade < 0 ? 1.5 : grade);
  const raster = ({ grade, colours }, view) => {
    const k = side(view), dx = k * wide, dy = k * tall, [west, south, east, north] = view.box.map((m, i) => Math.floor(m / (i % 2 ? dy : dx)));
    const z = Array.from({ length: north - south + 1 }, () => Array(east - west + 1).fill(null));
    cells.row.forEach((row, cell) => {
      const blocks = z[Math.floor(row / k) - south], at = Math.floor(cells.column[cell] / k) - west;
      if (blocks?.[at] !== undefined && weight(grade(cell)) > weight(blocks[at])) blocks[at] = grade(cell);
    });
    const colorscale = ["rgba(120,130,140,0.2)", ...colours].map((colour, i) => [i / 4, colour]);
    return { type: "heatmap", z, x0: (west + 0.5) * dx, dx, y0: (south + 0.5) * dy, dy, zmin: -1, zmax: 3, colorscale, showscale: false };
  };

  // The cell, if there is one, at each step along the section.
  const cut = () => {
    const [same, along] = direction() === "row" ? [cells.row, cells.column] : [cells.column, cells.row];
    const found = Ekijo.where(same, (cell) => same[cell] === same[selected]), first = along[found[0]];
    const line = Array(along[found.at(-1)] - first + 1).fill(undefined);
    for (const cell of found) line[along[cell] - first] = cell;
    return line;
  };
  const centres = (list) => ({ x: list.map((cell) => (cells.column[cell] + 0.5) * wide), y: list.map((cell) => (cells.row[cell] + 0.5) * tall) });
  const districtLabels = (view) => data.districts.reduce((labels, { district, column, row }) => {
    const x = (column + 0.5) * wide, y = (row + 0.5) * tall, px = view.metresPerPixel;
    if (labels.some((other) => Math.abs(other.x - x) < 60 * px && Math.abs(other.y - y) < 20 * px)) return labels;
    return [...labels, { x, y, text: Ekijo.plain(district), showarrow: false, bgcolor: "#ffffffd8", font: { size: 11 } }];
  }, []);

  const content = (name, key, view) => {
    follow(view);
    const layer = layers[name](ground()), line = depthChoice && cut(), { x, y } = data.borings;
    const near = name === "sd" ? Ekijo.where(x, (i) => view.holds(x[i], y[i])) : [], borings = near.length > MOST_BORINGS ? [] : near;
    const withRoads = name !== "sd" && roads.x.length > 0;
    Ekijo.legend(key, [
      ...[3, 2, 1, 0].map((grade) => ({ label: layer.labels[grade], colour: layer.colours[grade], width: 12 })),
      { label: words.not_assessed, hatched: true }, borings.length ? { label: words.borings, sign: "•" } : withRoads && { label: words.roads, colour: ROAD, width: 1 },
    ].filter(Boolean));
    section.querySelector(".blocks").textContent = side(view) > 1 ? Ekijo.fill(words.blocks, { side: side(view) }) : "";
    return { annotations: name === "pl" ? districtLabels(view) : [], traces: [
      raster(layer, view),
      withRoads && { ...Ekijo.joined(roads, data.roads.sizes.keys()), line: { color: ROAD, width: 0.7 } },
      { x: borings.map((i) => x[i]), y: borings.map((i) => y[i]), mode: "markers", marker: { size: 2.5, color: Ekijo.ink } },
      line && { ...centres([line[0], line.at(-1)]), mode: "lines", line: { color: MARK, width: 2 } },
      { ...centres([selected]), mode: "markers", marker: { symbol: "square-open", color: MARK, size: Math.max(9, tall / view.metresPerPixel), line: { width: 2.5 } } },
    ].filter(Boolean) };
  };

  const clicked = (x, y, view) => {
    if (side(view) > 1) return view.move(x, y, view.metresPerPixel / 4);
    const cell = cells.row.findIndex((row, i) => row === Math.floor(y / tall) && cells.column[i] === Math.floor(x / wide));
    if (cell < 0) return;
    selected = cell;
    draw();
  };
  const views = [...section.querySelectorAll("[data-layer]")].map((panel) => Ekijo.mapView(
    panel.querySelector(".map"), home, words, (view) => content(panel.dataset.layer, panel.querySelector(".legend"), view), clicked,
  ));
  let leader = views[0], following = false;
  const follow = (view) => {
    if (following) return;
    [leader, following] = [view, true];
    for (const other of views) if (other !== view) other.move(view.x, view.y, view.metresPerPixel);
    following = false;
  };

  const describe = () => {
    const { pl, pl_sd, pl_grade, skip_reason, nearest_boring_m, borings, percent } = ground(), i = selected, depth = +depthChoice?.value;
    section.querySelector(".cell-name").textContent = Ekijo.fill(words.cell, { code: cells.mesh_code[i] });
    section.querySelector(".cell").replaceChildren(...[
      pl[i] === null ? [words.not_assessed, words.skip_reasons[skip_reason[i]] ?? ""] : [`PL ${pl[i].toFixed(1)}`, Ekijo.data.legends.pl.labels[pl_grade[i]]],
      pl_sd[i] !== null && [pl_sd[i].toFixed(1), words.sd],
      depthChoice && [percentText(percent(i, depth)), Ekijo.fill(words.chance_at, { depth })],
      nearest_boring_m[i] !== null && [`${number(nearest_boring_m[i])} m`, words.nearest],
      borings[i] !== null && [number(borings[i]), words.inside],
    ].filter(Boolean).map(([figure, label]) => element("div", {}, element("b", {}, figure), label)));
  };
  const draw = () => {
    leader.draw();
    describe();
    Ekijo.legend(section.querySelector(".mesh-legend"), [
      { label: words.chosen, colour: MARK, sign: "□" }, depthChoice && { label: words.line, colour: MARK, width: 2 },
    ].filter(Boolean));
    if (!depthChoice) return;
    const line = cut(), along = { line, km: (direction() === "row" ? wide : tall) / 1000, chosen: line.indexOf(selected), title: words.distances[direction()] };
    Ekijo.meshSection(section.querySelector(".cut"), section.querySelectorAll(".cut-legend"), along, ground(), words);
  };
  return { draw };
});
