"use strict";
Ekijo.part("route", (section, data, words) => {
  const select = section.querySelector("[name=route]"), plot = section.querySelector(".strip");
  const labels = Object.values(words.ranks), { colours } = Ekijo.data.legends.traffic_rank;
  const AXIS_PX = 48;
  let marked = null;
  select.value = data.opening;

  const draw = () => {
    const segments = Ekijo.segments, first = data.first[select.value], last = data.last[select.value];
    const rows = Array.from({ length: last - first + 1 }, (_, k) => first + k), panels = [];
    const known = (name) => rows.some((i) => segments[name][i] !== null);
    const middles = (list) => list.map((i) => (segments.from_m[i] + segments.to_m[i]) / 2);
    const lengths = (list) => list.map((i) => segments.to_m[i] - segments.from_m[i]);
    const hover = (name) => `${words.columns[name]}: %{y}<extra></extra>`;
    const steps = (name, line) => ({
      x: rows.flatMap((i) => [segments.from_m[i], segments.to_m[i]]), y: rows.flatMap((i) => [segments[name][i], segments[name][i]]),
      mode: "lines", line: { width: 1.8, ...line }, hovertemplate: hover(name),
    });
    const bars = (name, colour, share = 1) => {
      const list = rows.filter((i) => segments[name][i] !== null);
      return { type: "bar", x: middles(list), width: lengths(list).map((m) => m * share), y: list.map((i) => segments[name][i]), marker: { color: colour(list) }, hovertemplate: hover(name) };
    };
    const key = (colour, sign, label) => `　<span style="color:${colour}">${sign}</span> ${label}`;

    if (known("pl")) {
      const shade = (list) => list.map((i) => Ekijo.data.legends.pl.colours[segments.pl_grade[i]]);
      panels.push({ title: words.columns.pl, px: 90, traces: [steps("pl", { color: Ekijo.quiet, width: 1 }), { ...bars("pl", shade), hovertemplate: null, hoverinfo: "skip" }] });
    }
    if (known("h1_m") || known("water_table_m")) {
      panels.push({ title: words.layers, keys: key("#8a6d3b", "━", "H1") + key("#22245f", "╍", "H2") + key("#2f8fc0", "┈", words.water), px: 110, traces: [
        steps("h1_m", { color: "#8a6d3b", width: 2.4 }), steps("h2_m", { color: "#22245f", dash: "6px,3px" }), steps("water_table_m", { color: "#2f8fc0", dash: "2px,2px" }),
      ] });
    }
    if (known("pavement_cm")) panels.push({ title: words.columns.pavement_cm, px: 45, traces: [bars("pavement_cm", () => "#aab3bb")] });
    if (known("damage_count")) panels.push({ title: words.columns.damage_count, px: 60, whole: true, traces: [bars("damage_count", () => "#6b7782", 0.9)] });
    if (known("max_vertical_cm") || known("max_horizontal_cm")) {
      panels.push({ title: words.displacements, keys: key(colours[2], "■", words.vertical) + key(Ekijo.ink, "◇", words.horizontal), px: 80, traces: [
        bars("max_vertical_cm", () => colours[2], 0.9),
        { x: middles(rows), y: rows.map((i) => segments.max_horizontal_cm[i]), mode: "markers", cliponaxis: false,
          marker: { symbol: "diamond", color: "#fff", size: 7, line: { width: 1, color: Ekijo.ink } }, hovertemplate: hover("max_horizontal_cm") },
      ] });
    }
    if (known("traffic_rank")) {
      // The graver the rank, the taller its block, so that it reads without colour.
      const traces = ["vertical_rank", "traffic_rank"].map((name, row) => {
        const list = rows.filter((i) => segments[name][i] !== null), grades = list.map((i) => segments[`${name}_grade`][i]);
        return { type: "bar", x: middles(list), width: lengths(list), y: grades.map((grade) => 0.2 + 0.2 * grade), base: grades.map((grade) => row - 0.1 - 0.1 * grade),
          marker: { color: grades.map((grade) => colours[grade]) }, hovertext: grades.map((grade) => `${words.columns[name]}: ${labels[grade]}`), hoverinfo: "text" };
      });
      panels.push({ title: words.rank, px: 56, traces, axis: { range: [-0.5, 1.5], tickvals: [0, 1], ticktext: [words.displacement, words.traffic], showgrid: false } });
    }
    section.querySelector(".nothing").hidden = panels.length > 0;
    plot.hidden = !panels.length;
    Ekijo.legend(section.querySelector(".legend"), known("traffic_rank") ? [3, 2, 1, 0].map((grade) => ({ label: labels[grade], colour: colours[grade], width: 4 + 3 * grade })) : []);
    if (!panels.length) return;

    const twoLines = (panel) => plot.clientWidth < 480 && panel.keys, gap = (panel) => (twoLines(panel) ? 56 : 40);
    const height = panels.reduce((sum, panel) => sum + panel.px + gap(panel), 0), axisName = (k) => (k ? k + 1 : "");
    const layout = {
      height: height + AXIS_PX, margin: { l: 40, r: 14, t: 0, b: AXIS_PX }, barmode: "overlay", hovermode: "x", dragmode: "zoom", annotations: [],
      xaxis: Ekijo.axis(words.chainage, { range: [segments.from_m[first], segments.to_m[last]], anchor: `y${axisName(panels.length - 1)}`, fixedrange: false, tickformat: ",d" }),
      shapes: rows.includes(marked) ? [{ type: "rect", yref: "paper", x0: segments.from_m[marked], x1: segments.to_m[marked], y0: 0, y1: 1, fillcolor: "#19c3b130", line: { width: 1, color: "#19c3b160" }, layer: "below" }] : [],
    };
    let top = height;
    panels.forEach((panel, k) => {
      top -= gap(panel);
      layout[`yaxis${axisName(k)}`] = Ekijo.axis("", { domain: [(top - panel.px) / height, top / height], rangemode: "tozero", nticks: panel.px > 70 ? 4 : 3, zeroline: true, zerolinecolor: "#b5bec6", ...(panel.whole && { tickformat: ",d" }), ...(panel.axis && { zeroline: false, ...panel.axis }) });
      const text = `<b>${panel.title}</b>${twoLines(panel) ? "<br>" : ""}${panel.keys ?? ""}`;
      layout.annotations.push({ text, xref: "paper", yref: "paper", x: 0, y: top / height, xanchor: "left", yanchor: "bottom", align: "left", showarrow: false });
      top -= panel.px;
    });
    Ekijo.plot(plot, panels.flatMap((panel, k) => panel.traces.map((trace) => ({ ...trace, yaxis: `y${axisName(k)}` }))), layout);
  };

  section.querySelector(".whole").addEventListener("click", draw);
  const show = (segment) => {
    marked = segment;
    select.value = data.last.findIndex((last) => last >= segment);
    draw();
    section.scrollIntoView();
  };
  return { draw, show };
});
