"use strict";
Ekijo.part("relations", (section, data, words) => {
  const { axis, chosen, element, plain } = Ekijo;
  const signed = (value) => value.toFixed(2).replace("-", "−");
  const intervals = (rows, y, line) => ({
    x: rows.flatMap((row) => [row.ci_low, row.ci_high, null]), y: rows.flatMap((row) => [y(row), y(row), null]),
    mode: "lines", line, hoverinfo: "skip",
  });
  const rowAxis = (labels, more) => axis("", { range: [labels.length - 0.5, -0.5], tickvals: [...labels.keys()], ticktext: labels, showline: false, ticklabelstandoff: 6, ...more });

  const drawCoefficients = () => {
    const district = data.districts[chosen(section, "district")], plot = section.querySelector(".coefficients");
    const rows = data.correlations[Ekijo.scenario].filter((row) => row.district === district && row.outcome === chosen(section, "outcome"));
    const kinds = {
      clear: { symbol: "circle", color: Ekijo.accent, sign: "●" }, unclear: { symbol: "circle-open", color: Ekijo.quiet, sign: "○" },
      no_interval: { symbol: "diamond-open", color: Ekijo.quiet, sign: "◇" },
    };
    const kindOf = (row) => (row.ci_low === null ? "no_interval" : row.ci_low > 0 || row.ci_high < 0 ? "clear" : "unclear");
    const shown = Object.keys(kinds).filter((kind) => rows.some((row) => kindOf(row) === kind)), y = (row) => rows.indexOf(row);
    Ekijo.legend(section.querySelector(".legend"), shown.map((kind) => ({ label: words[kind], colour: kinds[kind].color, sign: kinds[kind].sign })));
    section.querySelector(".nothing").hidden = rows.length > 0;
    plot.hidden = !rows.length;
    if (!rows.length) return;
    const narrow = plot.clientWidth < 500, range = (row) => (row.ci_low === null ? "" : ` (${signed(row.ci_low)} … ${signed(row.ci_high)})`);
    Ekijo.plot(plot, shown.flatMap((kind) => {
      const these = rows.filter((row) => kindOf(row) === kind), { symbol, color } = kinds[kind];
      return [intervals(these, y, { color, width: 2 }), {
        x: these.map((row) => row.spearman), y: these.map(y), mode: "markers+text", marker: { symbol, color, size: 9 }, cliponaxis: false,
        text: these.map((row) => `${signed(row.spearman)} (n = ${Ekijo.number(row.n)})`), textposition: "top center", textfont: { size: 11, color: Ekijo.quiet },
        hovertext: these.map((row) => `${signed(row.spearman)}${range(row)}, n = ${Ekijo.number(row.n)}`), hoverinfo: "text",
      }];
    }), {
      height: 80 + 36 * rows.length, margin: { l: 10, r: 14, t: 14, b: 66 },
      xaxis: axis(narrow ? words.coefficient : `${words.coefficient}<br>${words.less}　${words.as_it_rises}　${words.more}`, { range: [-1, 1], dtick: narrow ? 1 : 0.25, zeroline: true, zerolinecolor: Ekijo.quiet }),
      yaxis: rowAxis(rows.map((row) => words.columns[row.factor].replace(/ \(.*/, ""))),
    });
  };

  const drawRates = () => {
    const holder = section.querySelector(".multiples");
    const all = data.rates[Ekijo.scenario].filter((row) => data.has_records[Ekijo.scenario] && row.outcome === chosen(section, "counted"));
    section.querySelector(".no-rates").hidden = data.has_records[Ekijo.scenario];
    const factors = [...new Set(all.map((row) => row.factor))];
    const most = Math.ceil(10 * Math.max(0.1, ...all.map((row) => row.ci_high ?? row.rate))) / 10;
    for (const plot of holder.querySelectorAll(".js-plotly-plot")) Plotly.purge(plot);
    holder.replaceChildren(...factors.map((factor) => element("div", {}, element("h4", {}, words.columns[factor]), element("div", {}))));
    factors.forEach((factor, k) => {
      const rows = all.filter((row) => row.factor === factor), y = (row) => rows.indexOf(row);
      const short = (text) => (text.length > 14 ? `${text.slice(0, 13)}…` : text);
      Ekijo.plot(holder.children[k].lastChild, [
        { type: "bar", orientation: "h", x: rows.map((row) => row.rate), y: rows.map(y), width: 0.66, marker: { color: "#e9a877" },
          hovertext: rows.map((row) => `${plain(row.class)}: ${row.damaged} / ${row.segments}`), hoverinfo: "text" },
        intervals(rows, y, { color: Ekijo.ink, width: 1.3 }),
      ], {
        height: 30 + 24 * rows.length, margin: { l: 132, r: 42, t: 2, b: 26 },
        xaxis: axis("", { range: [0, most], tickformat: ".0%", tickvals: [0, most / 2, most], tickangle: 0, tickfont: { size: 11, color: Ekijo.quiet } }),
        yaxis: rowAxis(rows.map((row) => `${plain(short(row.class))} <span style="color:${Ekijo.quiet};font-size:10px">(${Ekijo.number(row.segments)})</span>`), { showgrid: false }),
        annotations: rows.map((row) => ({ text: plain(row.share), xref: "paper", x: 1, xshift: 42, xanchor: "right", y: y(row), showarrow: false })),
      });
    });
  };
  return { draw: () => { drawCoefficients(); drawRates(); } };
});
