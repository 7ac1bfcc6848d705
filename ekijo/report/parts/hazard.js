"use strict";
Ekijo.part("hazard", (section, data, words) => {
  const DEPTHS = 20, UNKNOWN_BYTE = 255, LEAST_PX = 2, MOST_BORINGS = 2000, MARK = "#19c3b1", ROAD = "#1f2a3380";
  const SD_COLOURS = ["#e4dcee", "#b9a6d3", "#8768b0", "#4d2a7a"], CHANCE_COLOURS = ["#fbeec1", "#f3b562", "#d9622b", "#7d1d2b"];
  const { cells, cell_m: [wide, tall] } = data, { element, number } = Ekijo, roads = Ekijo.paths(data.roads);
  const { edges } = data, home = () => Ekijo.bounds({ x: [edges.x[0], edges.x.at(-1)], y: [edges.y[0], edges.y.at(-1)] });
  const panels = [...section.querySelectorAll("[data-layer]")];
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
  const block = (column, row, k = 1) => [edges.x[column], edges.y[row + k] ?? edges.y.at(-1), edges.x[column + k] ?? edges.x.at(-1), edges.y[row]];
  const raster = ({ grade, colours }, view) => {
    const k = side(view), gravest = new Map(), across = edges.x.length;
    cells.row.forEach((row, cell) => {
      const key = (row - (row % k)) * across + cells.column[cell] - (cells.column[cell] % k);
      if (weight(grade(cell)) > weight(gravest.get(key) ?? null)) gravest.set(key, grade(cell));
    });
    const shapes = ["rgba(120,130,140,0.2)", ...colours].map((colour, i) => ({ name: `cells ${i - 1}`, colour, boxes: [] }));
    for (const [key, worst] of gravest) {
      const box = block(key % across, Math.floor(key / across), k);
      if (Ekijo.touches(box, view.reach)) shapes[worst + 1].boxes.push(box);
    }
    return shapes;
  };

  // The cell, if there is one, at each step along the section.
  const cut = () => {
    const [same, along] = direction() === "row" ? [cells.row, cells.column] : [cells.column, cells.row];
    const found = Ekijo.where(same, (cell) => same[cell] === same[selected]), first = along[found[0]];
    const line = Array(along[found.at(-1)] - first + 1).fill(undefined);
    for (const cell of found) line[along[cell] - first] = cell;
    return line;
  };
  const centres = (list) => {
    const boxes = list.map((cell) => block(cells.column[cell], cells.row[cell]));
    return { x: boxes.map((box) => (box[0] + box[2]) / 2), y: boxes.map((box) => (box[1] + box[3]) / 2) };
  };
  const districtLabels = data.districts.district.map((text, k) => ({ text, x: data.districts.x[k], y: data.districts.y[k], bold: true }));

  const content = (view) => {
    const name = panels[view.position].dataset.layer, key = panels[view.position].querySelector(".legend");
    const layer = layers[name](ground()), line = depthChoice && cut(), { x, y } = data.borings;
    const near = name === "sd" ? Ekijo.where(x, (i) => view.holds(x[i], y[i])) : [], borings = near.length > MOST_BORINGS ? [] : near;
    const withRoads = name !== "sd" && roads.x.length > 0;
    Ekijo.legend(key, [
      ...[3, 2, 1, 0].map((grade) => ({ label: layer.labels[grade], colour: layer.colours[grade], width: 12 })),
      { label: words.not_assessed, hatched: true }, borings.length ? { label: words.borings, sign: "•" } : withRoads && { label: words.roads, colour: ROAD, width: 1 },
    ].filter(Boolean));
    section.querySelector(".blocks").textContent = side(view) > 1 ? Ekijo.fill(words.blocks, { side: side(view) }) : "";
    return { labels: name === "pl" ? districtLabels : [], shapes: [
      ...raster(layer, view),
      withRoads && { paths: roads, lines: [...roads.boxes.keys()], colour: ROAD, width: 0.7 },
      { points: data.borings, marks: borings, size: 2.5, colour: Ekijo.ink },
      line && { paths: { ...centres([line[0], line.at(-1)]), start: [0, 2] }, lines: [0], colour: MARK, width: 2 },
      { points: centres([selected]), marks: [0], sign: "square", size: Math.max(9, tall / view.metresPerPixel), outline: MARK, width: 2.5 },
    ] };
  };

  const clicked = (x, y, view) => {
    if (side(view) > 1) return maps.move(x, y, view.map.getZoom() + 2);
    const cell = cells.row.findIndex((row, i) => view.holds(x, y, block(cells.column[i], row)));
    if (cell < 0) return;
    selected = cell;
    draw();
  };
  const maps = Ekijo.maps(panels.map((panel) => panel.querySelector(".map")), words, { home, content, clicked });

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
    maps.draw();
    describe();
    Ekijo.legend(section.querySelector(".mesh-legend"), [
      { label: words.chosen, colour: MARK, sign: "□" }, depthChoice && { label: words.line, colour: MARK, width: 2 },
    ].filter(Boolean));
    if (!depthChoice) return;
    const line = cut(), along = { line, km: (direction() === "row" ? wide : tall) / 1000, chosen: line.indexOf(selected), title: words.distances[direction()] };
    Ekijo.meshSection(section.querySelector(".cut"), section.querySelectorAll(".cut-legend"), along, ground(), words);
  };
  return { draw, views: maps.views };
});
