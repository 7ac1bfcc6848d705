"use strict";
Ekijo.part("route", (section, data, words) => {
  const select = section.querySelector("[name=route]"), plot = section.querySelector(".strip");
  const { colours } = Ekijo.data.legends.traffic_rank;
  const AXIS_PX = 48;
  let marked = null;
  select.value = data.opening;

  const draw = () => {
    const segments = Ekijo.segments, first = data.first[select.value], last = data.last[select.value];
    const rows = Array.from({ length: last - first + 1 }, (_, k) => first + k), panels = [];
    const known = (name) => rows.some((i) => segments[name][i] !== null);
    const byPost = rows.every((i) => segments.from_kp_km[i] !== null && segments.to_kp_km[i] !== null);
    const [from, to] = byPost ? [segments.from_kp_km, segments.to_kp_km] : [segments.from_m, segments.to_m];
    const middles = (list) => list.map((i) => (from[i] + to[i]) / 2), lengths = (list) => list.map((i) => Math.abs(to[i] - from[i]));
    const hover = (name) => `${words.columns[name]}: %{y}<extra></extra>`;
    const steps = (name, line) => {
      const corners = rows.flatMap((i) => [[from[i], segments[name][i]], [to[i], segments[name][i]], ...(to[i] === from[i + 1] ? [] : [[null, null]])]);
      return { x: corners.map(([x]) => x), y: corners.map(([, y]) => y), mode: "lines", line: { width: 1.8, ...line }, hovertemplate: hover(name) };
    };
    // One bar for each run of segments that are unknown.
    const hatching = (isUnknown, base, height) => {
      const runs = [];
      for (const i of rows.filter(isUnknown)) {
        if (runs.at(-1)?.last === i - 1 && runs.at(-1).to === from[i]) Object.assign(runs.at(-1), { to: to[i], last: i });
        else runs.push({ from: from[i], to: to[i], last: i });
      }
      return { type: "bar", name: "unknown", x: runs.map((run) => (run.from + run.to) / 2), width: runs.map((run) => Math.abs(run.to - run.from)), base, y: runs.map(() => height),
        hoverinfo: "skip", marker: { color: "#fff", line: { width: 0 }, pattern: { shape: "/", fgcolor: Ekijo.data.colours.unknown, size: 7, solidity: 0.18 } } };
    };
    const blank = (name) => (i) => segments[name][i] === null;
    const bars = (name, colour, share = 1) => {
      const list = rows.filter((i) => segments[name][i] !== null);
      return { type: "bar", x: middles(list), width: lengths(list).map((m) => m * share), y: list.map((i) => segments[name][i]), marker: { color: colour(list) }, hovertemplate: hover(name) };
    };
    const key = (colour, sign, label) => `　<span style="color:${colour}">${sign}</span> ${label}`;

    const shade = (list) => list.map((i) => Ekijo.data.legends.pl.colours[segments.pl_grade[i]]);
    if (Ekijo.data.forecast_caption) {
      const percents = (trace) => ({ ...trace, y: trace.y.map((share) => 100 * share), hovertemplate: null, hoverinfo: "text" });
      const chances = bars("p_damage", (list) => list.map((i) => Ekijo.data.legends.p_damage.colours[segments.p_damage_grade[i]]));
      panels.push({ title: `${words.columns.p_damage} (%)`, px: known("p_damage") ? 70 : 30, unknown: blank("p_damage"), least: 100, traces: [
        { ...percents(chances), name: "p_damage", hovertext: chances.y.map((share) => `${words.columns.p_damage}: ${Ekijo.plain(Ekijo.chance(share))}`) },
      ] });
    }
    panels.push({ title: words.columns.pl, px: known("pl") ? 90 : 30, unknown: blank("pl"), least: 5, traces: [
      steps("pl", { color: Ekijo.quiet, width: 1 }), { ...bars("pl", shade), hovertemplate: null, hoverinfo: "skip" },
    ] });
    if (known("h1_m") || known("water_table_m")) {
      panels.push({ title: words.layers, keys: key("#8a6d3b", "━", "H1") + key("#22245f", "╍", "H2") + key("#2f8fc0", "┈", words.water), px: 110, unknown: blank("h1_m"), traces: [
        steps("h1_m", { color: "#8a6d3b", width: 2.4 }), steps("h2_m", { color: "#22245f", dash: "6px,3px" }), steps("water_table_m", { color: "#2f8fc0", dash: "2px,2px" }),
      ] });
    }
    if (known("pavement_cm")) panels.push({ title: words.columns.pavement_cm, px: 45, unknown: blank("pavement_cm"), traces: [bars("pavement_cm", () => "#b8a88f")] });
    if (known("damage_count")) panels.push({ title: words.columns.damage_count, px: 60, whole: true, unknown: blank("damage_count"), traces: [bars("damage_count", () => Ekijo.ink, 0.9)] });
    if (known("max_vertical_cm") || known("max_horizontal_cm")) {
      panels.push({ title: words.displacements, keys: key(colours[2], "■", words.vertical) + key(Ekijo.ink, "◇", words.horizontal), px: 80, unknown: (i) => blank("vertical_rank")(i) && blank("max_vertical_cm")(i), traces: [
        bars("max_vertical_cm", () => colours[2], 0.9),
        { x: middles(rows), y: rows.map((i) => segments.max_horizontal_cm[i]), mode: "markers", cliponaxis: false,
          marker: { symbol: "diamond", color: "#fff", size: 7, line: { width: 1, color: Ekijo.ink } }, hovertemplate: hover("max_horizontal_cm") },
      ] });
    }
    for (const panel of panels) {
      const greatest = panel.traces.flatMap((trace) => trace.y).reduce((most, y) => Math.max(most, y), panel.least ?? 1);
      panel.axis = { range: [-0.03 * greatest, 1.08 * greatest], showticklabels: !rows.every(panel.unknown) || panel.px > 30 };
      if (panel.whole) panel.axis.dtick = Math.ceil(greatest / 2);
      panel.traces.unshift(hatching(panel.unknown, 0, 1.08 * greatest));
    }
    // The graver the rank, the taller its block, so that it reads without colour.
    const keys = new Map(), rankTraces = ["vertical_rank", "traffic_rank"].flatMap((name, row) => {
      const classes = Ekijo.classes(name), list = rows.filter((i) => segments.surveyed[i]), looks = list.map((i) => classes.list[classes.of(i)]);
      for (const look of looks) keys.set(look.key, look);
      return [hatching((i) => !segments.surveyed[i], row - 0.4, 0.8), {
        type: "bar", name, x: middles(list), width: lengths(list), y: looks.map(({ size }) => 0.2 + 0.2 * size), base: looks.map(({ size }) => row - 0.1 - 0.1 * size),
        marker: { color: looks.map(({ colour }) => colour) }, hovertext: looks.map(({ label }) => `${words.columns[name]}: ${label}`), hoverinfo: "text",
      }];
    });
    panels.push({ title: words.rank, px: 56, traces: rankTraces, axis: { zeroline: false, range: [-0.5, 1.5], tickvals: [0, 1], ticktext: [words.displacement, words.traffic], showgrid: false } });
    Ekijo.legend(section.querySelector(".legend"), [
      ...[...keys.values()].sort((one, other) => other.size - one.size).map(({ key, colour, size }) => (
        { label: Object.values(words.ranks)[key] ?? words[key], colour, width: 4 + 3 * size }
      )),
      { label: words.hatched, hatched: true },
    ]);
    const count = (test) => Ekijo.number(rows.filter(test).length);
    section.querySelector(".extent").textContent = Ekijo.fill(words.extent, {
      all: count(() => true), surveyed: count((i) => segments.surveyed[i]), assumed: count(Ekijo.isAssumedSurveyed), ground: count((i) => segments.pl[i] !== null),
    }) + (Ekijo.data.forecast_caption ? words.space + Ekijo.data.forecast_caption : "");

    const twoLines = (panel) => plot.clientWidth < 480 && panel.keys, gap = (panel) => (twoLines(panel) ? 56 : 40);
    const height = panels.reduce((sum, panel) => sum + panel.px + gap(panel), 0), axisName = (k) => (k ? k + 1 : "");
    const ends = rows.flatMap((i) => [from[i], to[i]]), [west, , east] = Ekijo.bounds({ x: ends, y: ends });
    const layout = {
      height: height + AXIS_PX, margin: { l: 40, r: 14, t: 0, b: AXIS_PX }, barmode: "overlay", hovermode: "x", dragmode: "zoom", annotations: [],
      xaxis: Ekijo.axis(byPost ? words.post : words.chainage, { range: [west, east], anchor: `y${axisName(panels.length - 1)}`, fixedrange: false, tickformat: byPost ? ".3~f" : ",d" }),
      shapes: rows.includes(marked) ? [{ type: "rect", yref: "paper", x0: from[marked], x1: to[marked], y0: 0, y1: 1, fillcolor: "#19c3b130", line: { width: 1, color: "#19c3b160" }, layer: "below" }] : [],
    };
    let top = height;
    panels.forEach((panel, k) => {
      top -= gap(panel);
      layout[`yaxis${axisName(k)}`] = Ekijo.axis("", { domain: [(top - panel.px) / height, top / height], rangemode: "tozero", nticks: panel.px > 70 ? 4 : 3, zeroline: true, zerolinecolor: "#b5bec6", ...(panel.whole && { tickformat: ",d" }), ...panel.axis });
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
