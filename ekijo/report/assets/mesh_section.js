// A cross-section along a row or column of mesh cells: PL, the probability of liquefaction, and the likeliest soil.
"use strict";

// `line` has the cell, or undefined, at each step of `km`. `ground` gives what is known of a cell at a depth.
Ekijo.meshSection = (plot, [chanceKey, soilKey], { line, km, chosen, title }, ground, words) => {
  const SOILS = {
    topsoil: "#8a6d3b", hand_dug: "#d9c7b0", clay: "#4f86b8", clayey_silt: "#8db8dc", silt: "#a9d3c5", sandy_silt: "#6fb08f", silty_fine_sand: "#c5d17a",
    very_fine_sand: "#fbf3b5", fine_sand: "#f5e27a", medium_sand: "#e6c243", coarse_sand: "#cfa02e", sandy_gravel: "#b9773f", bedrock: "#857f8c", unclassed: "#e3e6e9",
  };
  const STRATA = ["#d9c7b0", "#f5e27a", "#8db8dc", "#cfa02e", "#a9d3c5", "#c5d17a", "#4f86b8", "#b9a6d3", "#6fb08f", "#857f8c", "#b9773f"];
  const WATER = "#0a58ca", depths = Array.from({ length: 20 }, (_, k) => k + 1), x = line.map((_, k) => (k + 0.5) * km);
  const table = (value) => depths.map((depth) => line.map((cell) => (cell === undefined ? null : value(cell, depth))));
  const percents = table(ground.percent), beds = table(ground.bed), pl = line.map((cell) => ground.pl[cell] ?? null);
  const soil = (name) => Object.hasOwn(words.soils, name), bedName = (bed) => (soil(ground.bed_names[bed]) ? words.soils[ground.bed_names[bed]] : ground.bed_names[bed]);
  const bedColours = ground.bed_names.map((name, k) => (soil(name) && SOILS[name]) || STRATA[k % STRATA.length]);

  const classes = (z, colours, text, yaxis) => ({
    type: "heatmap", z, x0: km / 2, dx: km, y0: 1, dy: 1, zmin: -0.5, zmax: colours.length - 0.5, showscale: false, yaxis,
    colorscale: colours.flatMap((colour, k) => [[k / colours.length, colour], [(k + 1) / colours.length, colour]]),
    text, hoverongaps: false, hovertemplate: "%{y} m: %{text}<extra></extra>",
  });
  // One hatched bar for each run of unknown values along a level.
  const hatching = (levels, y, width, yaxis) => {
    const bars = { base: [], x: [], y: [] };
    levels.forEach((values, level) => values.forEach((value, k) => {
      if (value !== null) return;
      if (k && values[k - 1] === null) bars.x[bars.x.length - 1] += km;
      else { bars.base.push(k * km); bars.x.push(km); bars.y.push(y[level]); }
    }));
    return { type: "bar", orientation: "h", ...bars, width, yaxis, hoverinfo: "skip", marker: { color: "#fff", line: { width: 0 }, pattern: { shape: "/", fgcolor: "#aab3bb", size: 7, solidity: 0.2 } } };
  };
  const water = (yaxis) => [{ color: "#fff", width: 3 }, { color: WATER, width: 1.8, dash: "5px,3px" }].map((style) => (
    { x, y: line.map((cell) => ground.water_table_m[cell] ?? null), yaxis, mode: "lines", hoverinfo: "skip", line: style }
  ));
  const each = (levels, change) => levels.map((values) => values.map((value) => (value === null ? null : change(value))));
  const top = 1.1 * Math.max(15, ...pl), { colours } = Ekijo.data.legends.pl;
  const panels = [[words.columns.pl, [0.84, 0.96]], [words.titles.chance, [0.42, 0.77]], [words.beds, [0, 0.35]]];

  Ekijo.plot(plot, [
    { type: "bar", x, y: pl, width: km, marker: { color: line.map((cell) => colours[ground.pl_grade[cell]] ?? "#fff") }, hovertemplate: "PL %{y}<extra></extra>" },
    hatching([pl], [top / 2], top, "y"),
    classes(each(percents, ground.chanceGrade), ground.chanceColours, each(percents, ground.percentText), "y2"), hatching(percents, depths, 1, "y2"), ...water("y2"),
    ...(bedColours.length ? [classes(beds, bedColours, each(beds, (bed) => Ekijo.plain(bedName(bed))), "y3")] : []), hatching(beds, depths, 1, "y3"), ...water("y3"),
  ], {
    height: 560, barmode: "overlay", xaxis: Ekijo.axis(title, { range: [0, line.length * km], anchor: "y3", showgrid: false }),
    yaxis: Ekijo.axis("", { domain: panels[0][1], range: [0, top], nticks: 3 }),
    ...Object.fromEntries([2, 3].map((k) => [`yaxis${k}`, Ekijo.axis(words.depth, { domain: panels[k - 1][1], range: [20.5, 0], dtick: 5, showgrid: false })])),
    annotations: panels.map(([text, [, y]]) => ({ text: `<b>${text}</b>`, xref: "paper", yref: "paper", x: 0, y, xanchor: "left", yanchor: "bottom", showarrow: false })),
    shapes: panels.map(([, [y0, y1]]) => ({ type: "rect", yref: "paper", x0: chosen * km, x1: (chosen + 1) * km, y0, y1, line: { color: "#19c3b1", width: 2 } })),
  });
  Ekijo.legend(chanceKey, [
    ...[3, 2, 1, 0].map((grade) => ({ label: words.chances[grade], colour: ground.chanceColours[grade], width: 12 })),
    { label: words.not_assessed, hatched: true }, { label: words.water_table, colour: WATER, width: 2, dash: "dashed" },
    { label: words.chosen, colour: "#19c3b1", sign: "□" },
  ]);
  Ekijo.legend(soilKey, [...new Set(beds.flat())].filter((bed) => bed !== null).map((bed) => ({ label: bedName(bed), colour: bedColours[bed], width: 12 })));
};
