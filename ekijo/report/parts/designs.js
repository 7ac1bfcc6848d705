"use strict";
Ekijo.part("designs", (section, data, words) => {
  const GREATEST_FL = 2.5, HEIGHT = 340, RED = "#c2410c", BLUE = "#2f6fb0", WALL = "#444b52", LIQUEFIED = "#f6d5c3";
  const COLOURS = ["#22245f", "#1b9e8f", "#8768b0", "#8a6d3b", "#62aec8"];
  const SYMBOLS = [["circle", "●"], ["diamond", "◆"], ["triangle-up", "▲"], ["cross", "✚"], ["star", "★"], ["triangle-down", "▼"]];
  const look = (k) => ({ colour: COLOURS[k % COLOURS.length], symbol: SYMBOLS[k % SYMBOLS.length][0], sign: SYMBOLS[k % SYMBOLS.length][1] });
  const across = (k) => ({ ...look(k), symbol: `${look(k).symbol}-open` });
  const level = (y, line) => ({ type: "line", xref: "paper", x0: 0, x1: 1, y0: y, y1: y, line });
  const water = (sheet) => level(sheet.water_table_m, { color: BLUE, width: 1.5, dash: "dash" });
  const depthAxis = (sheet, more) => Ekijo.axis(words.depth, { range: [sheet.deepest_m, 0], ...more });

  const drawGround = (plot, sheet) => {
    const { walls, centres_m: centres, untreated, deepest_m: deepest } = sheet, side = Math.max(0.22 * centres.at(-1), 1);
    const strata = sheet.layers.filter(({ name }, k) => !name || name !== sheet.layers[k + 1]?.name);
    const layers = strata.map((layer, k) => ({ ...layer, top_m: strata[k - 1]?.bottom_m ?? 0 })).filter(({ top_m }) => top_m < deepest);
    const box = (more, fillcolor) => ({ type: "rect", line: { width: 0 }, fillcolor, ...more });
    Ekijo.plot(plot, [], {
      height: HEIGHT, yaxis: depthAxis(sheet, { showgrid: false }),
      xaxis: Ekijo.axis(walls ? words.distance : "", { range: [-side, centres.at(-1) + side / 3], tickvals: walls ? centres : [], showgrid: false }),
      shapes: [
        ...Ekijo.where(untreated.fl, (k) => untreated.liquefies[k]).map((k) => box({ xref: "paper", x0: 0, x1: 1, y0: untreated.top_m[k], y1: untreated.bottom_m[k] }, LIQUEFIED)),
        ...[0, ...layers.map(({ bottom_m }) => bottom_m)].map((m) => level(m, { color: "#98a3ad", width: 1 })), water(sheet),
        ...(walls ? centres : []).map((x) => box({ x0: x - walls.thickness_m / 2, x1: x + walls.thickness_m / 2, y0: walls.top_m, y1: walls.bottom_m }, WALL)),
      ],
      annotations: [
        ...layers.map(({ name, top_m, bottom_m }) => ({ text: Ekijo.plain(name), xref: "paper", x: 0, xanchor: "left", y: (top_m + Math.min(bottom_m, deepest)) / 2, showarrow: false })),
        ...(walls ? centres.slice(1) : []).map((x, k) => ({ text: `${centres.length < 6 ? words.cell : ""} ${k + 1}`, x: (x + centres[k]) / 2, y: (walls.top_m + walls.bottom_m) / 2, showarrow: false })),
      ],
    });
  };

  const profile = ({ depth_m, fl }, { colour, symbol }, dash) => ({
    x: fl.map((value) => (value === null ? null : Math.min(value, GREATEST_FL))), y: depth_m, text: fl, mode: "lines+markers",
    line: { color: colour, width: 1.5, dash }, marker: { size: 6, symbol: fl.map((value) => (value > GREATEST_FL ? "triangle-right-open" : symbol)) },
    cliponaxis: false, hovertemplate: "%{y} m: FL %{text}<extra></extra>",
  });
  const drawSafety = (plot, sheet) => Ekijo.plot(plot, [
    profile(sheet.untreated, { colour: RED, symbol: "square" }, "dot"), ...sheet.treated.map((rows, k) => profile(rows, look(k))),
    ...sheet.treated.map(({ depth_m, fl_across }, k) => profile({ depth_m, fl: fl_across }, across(k), "dash")),
  ], {
    height: HEIGHT, xaxis: Ekijo.axis("FL", { range: [0, GREATEST_FL], dtick: 0.5 }), yaxis: depthAxis(sheet),
    shapes: [water(sheet), { type: "line", yref: "paper", x0: 1, x1: 1, y0: 0, y1: 1, line: { color: Ekijo.ink, width: 1 } }],
  });

  const drawSearch = (plot, sheet) => {
    const bottoms = sheet.search[0].wall_bottom_m, ends = [bottoms[0] - 0.5, bottoms.at(-1) + 0.5];
    const flat = (fl, line) => ({ x: ends, y: [fl, fl], mode: "lines", line, hoverinfo: "skip" });
    Ekijo.plot(plot, [
      flat(1, { color: Ekijo.ink, width: 1 }), flat(sheet.min_fl, { color: RED, width: 1.5, dash: "dot" }),
      ...sheet.search.flatMap((rows, k) => [[rows.min_fl, look(k), "solid"], [rows.min_fl_across, across(k), "dash"]].map(([y, { colour, symbol }, dash]) => ({
        x: rows.wall_bottom_m, y, mode: "lines+markers", line: { color: colour, width: 1.5, dash },
        marker: { size: 7, symbol }, hovertemplate: "%{x} m: FL %{y}<extra></extra>",
      }))),
    ], {
      height: HEIGHT, xaxis: Ekijo.axis(words.wall_bottom, { range: ends, ...(bottoms.length < 9 && { tickvals: bottoms }) }), yaxis: Ekijo.axis(words.columns.min_fl),
    });
  };

  const drawBlock = (page, sheet) => {
    const { lines, limit_kpa: limit, has_rows: hasRows } = sheet.block, said = words.block;
    const upright = (x) => ({ type: "line", yref: "paper", x0: x, x1: x, y0: 0, y1: 1, line: { color: Ekijo.ink, width: 1.5 } });
    const traces = (name, unit, most = Infinity) => lines.map((one) => ({
      x: one[name].map((value) => (value === null ? null : Math.min(value, most))), y: one.depth_m, text: one[name], mode: "lines+markers", marker: { size: 3 },
      line: { color: one.passes ? BLUE : RED, width: 1, dash: one.direction === "x" ? "solid" : "dash" },
      hovertemplate: `${said.lot} ${one.lot} (${one.direction}), %{y} m: %{text}${unit}<extra></extra>`,
    }));
    const untreated = hasRows ? [] : [profile(sheet.untreated, { colour: WALL, symbol: "square" }, "dot")];
    Ekijo.plot(page.querySelector(".safety"), [...untreated, ...traces("fl", "", GREATEST_FL)], {
      height: HEIGHT, xaxis: Ekijo.axis("FL", { range: [0, GREATEST_FL], dtick: 0.5 }), yaxis: depthAxis(sheet), shapes: [upright(1)],
    });
    const greatest = Math.max(limit, ...lines.map((one) => Math.max(...one.parallel_wall_kpa)));
    Ekijo.plot(page.querySelector(".shear"), traces("parallel_wall_kpa", " kPa"), {
      height: HEIGHT, xaxis: Ekijo.axis(words.wall_stress, { range: [0, 1.1 * greatest] }), yaxis: depthAxis(sheet), shapes: [upright(limit)],
    });
    Ekijo.legend(page.querySelector(".legend"), [
      !hasRows && { label: words.untreated, colour: WALL, sign: "■" },
      lines.some(({ passes }) => passes) && { label: said.passing, colour: BLUE, width: 2 },
      lines.some(({ passes }) => !passes) && { label: said.failing, colour: RED, width: 2 },
      { label: said.along_x, colour: Ekijo.ink, width: 2 }, { label: said.along_y, colour: Ekijo.ink, width: 2, dash: "dashed" },
    ].filter(Boolean));
  };

  const draw = () => section.querySelectorAll(".sheet").forEach((block, position) => {
    const sheet = data.sheets[position], search = block.querySelector(".search");
    if (sheet.block) return drawBlock(block, sheet);
    drawGround(block.querySelector(".ground"), sheet);
    drawSafety(block.querySelector(".safety"), sheet);
    if (search) drawSearch(search, sheet);
    Ekijo.legend(block.querySelector(".legend"), [
      sheet.walls && { label: words.wall, colour: WALL, width: 12 }, { label: words.liquefies, colour: LIQUEFIED, width: 12 },
      { label: words.water_table, colour: BLUE, width: 2, dash: "dashed" }, { label: words.untreated, colour: RED, sign: "■" },
      ...(search ? sheet.treated : []).map((_, k) => ({ label: Ekijo.fill(words.treated, { cell: k + 1 }), ...look(k) })),
      ...(sheet.treated.some(({ fl_across }) => fl_across.some((value) => value !== null))
        ? [{ label: words.along, colour: Ekijo.ink, width: 2 }, { label: words.across, colour: Ekijo.ink, width: 2, dash: "dashed" }] : []),
      [sheet.untreated, ...sheet.treated].some(({ fl, fl_across = [] }) => [...fl, ...fl_across].some((value) => value > GREATEST_FL)) && { label: Ekijo.fill(words.beyond, { fl: GREATEST_FL }), sign: "▷" },
    ].filter(Boolean));
  });
  return { draw };
});
