"use strict";
Ekijo.part("diagrams", (section, data, words) => {
  const { axis, chosen, where } = Ekijo;
  const SYMBOLS = ["circle", "square", "diamond", "triangle-up"], SIGNS = ["●", "■", "◆", "▲"];
  const scatter = (table, list, x, y, marker) => ({
    x: list.map((i) => table[x][i]), y: list.map((i) => table[y][i]), mode: "markers", marker, cliponaxis: false,
    text: list.map((i) => (table === Ekijo.borings ? `<br>PL ${table.pl[i]}<br>${words.columns.pl_assumed_share}: ${Ekijo.plain(table.pl_assumed_share[i] ?? "–")}` : " ")),
    hovertemplate: `${words.columns[x]}: %{x}<br>${words.columns[y]}: %{y}%{text}<extra></extra>`,
  });
  const layout = (x, y) => ({
    height: 400,
    xaxis: axis(words.columns[x], x === "landfill_year" ? { tickformat: "d" } : { rangemode: "nonnegative" }),
    yaxis: axis(words.columns[y], { rangemode: "nonnegative" }),
  });

  // Beyond the chart's last H2, a boundary goes straight up.
  const boundary = ({ h1_m, is_own }, top) => ({
    x: [...h1_m, h1_m.at(-1)], y: [...data.boundary_h2_m, top], mode: "lines", hoverinfo: "skip",
    line: is_own ? { color: Ekijo.ink, width: 2.5 } : { color: Ekijo.quiet, width: 1, dash: "4px,3px" },
  });
  // The scenario's own stands higher, as its curve can lie close to one of the chart's.
  const caption = ({ h1_m, is_own, label }, top) => ({
    x: h1_m.at(-1), y: top, yanchor: "bottom", yshift: is_own ? 14 : 0, showarrow: false,
    text: is_own ? `<b>${label} gal</b>` : label, font: { size: 11, color: is_own ? Ekijo.ink : Ekijo.quiet },
  });

  const tell = (plot, list, ofBorings) => {
    const all = ofBorings ? Ekijo.borings.boring.length : data.surveyed[Ekijo.scenario];
    plot.parentNode.querySelector(".drawn").textContent = Ekijo.fill(ofBorings ? words.drawn_borings : words.drawn_segments, { count: Ekijo.number(list.length), all: Ekijo.number(all) });
  };

  const drawLayers = (plot) => {
    const name = chosen(section, "colouring"), { labels, colours } = Ekijo.data.legends[name], ofBorings = name === "pl";
    const table = ofBorings ? Ekijo.borings : data.segments[Ekijo.scenario], grades = ofBorings ? table.pl_grade : table[name];
    const list = ofBorings ? data.borings[Ekijo.scenario] : where(grades, (i) => table.h1_m[i] !== null && table.h2_m[i] !== null && grades[i] !== null);
    tell(plot, list, ofBorings);
    const points = colours.map((color, grade) => scatter(table, list.filter((i) => grades[i] === grade), "h1_m", "h2_m", {
      color, symbol: SYMBOLS[grade], size: 5.5 + 0.7 * grade, opacity: 0.8,
    }));
    const { curves, note } = data.boundaries[Ekijo.scenario], top = Math.max(9, ...list.map((i) => table.h2_m[i])) + 1;
    Ekijo.plot(plot, [...points, ...curves.map((curve) => boundary(curve, top))], { ...layout("h1_m", "h2_m"), annotations: curves.map((curve) => caption(curve, top)) });
    section.querySelector(".boundary").textContent = note;
    Ekijo.legend(section.querySelector(".legend"), [3, 2, 1, 0].map((grade) => ({ label: ofBorings || grade ? labels[grade] : words.ranks.none, colour: colours[grade], sign: SIGNS[grade] })));
  };

  const drawFactor = (plot) => {
    const table = data.segments[Ekijo.scenario], x = chosen(section, "factor"), y = chosen(section, "outcome");
    const list = where(table[x], (i) => table[x][i] !== null && table[y][i] !== null);
    tell(plot, list, false);
    Ekijo.plot(plot, [scatter(table, list, x, y, { color: Ekijo.accent, size: 5, opacity: 0.35 })], layout(x, y));
  };
  return { draw: () => { section.querySelectorAll(".layers").forEach(drawLayers); section.querySelectorAll(".factor").forEach(drawFactor); } };
});
