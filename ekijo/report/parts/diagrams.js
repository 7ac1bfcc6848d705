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

  const tell = (plot, list, ofBorings) => {
    const all = ofBorings ? Ekijo.borings.boring.length : data.surveyed[Ekijo.scenario];
    plot.parentNode.querySelector(".drawn").textContent = Ekijo.fill(ofBorings ? words.drawn_borings : words.drawn_segments, { count: Ekijo.number(list.length), all: Ekijo.number(all) });
  };

  const drawLayers = (plot) => {
    const name = chosen(section, "colouring"), { labels, colours } = Ekijo.data.legends[name], ofBorings = name === "pl";
    const table = ofBorings ? Ekijo.borings : data.segments[Ekijo.scenario], grades = ofBorings ? table.pl_grade : table[name];
    const list = ofBorings ? data.borings[Ekijo.scenario] : where(grades, (i) => table.h1_m[i] !== null && table.h2_m[i] !== null && grades[i] !== null);
    tell(plot, list, ofBorings);
    Ekijo.plot(plot, colours.map((color, grade) => scatter(table, list.filter((i) => grades[i] === grade), "h1_m", "h2_m", {
      color, symbol: SYMBOLS[grade], size: 5.5 + 0.7 * grade, opacity: 0.8,
    })), layout("h1_m", "h2_m"));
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
