// The data, the scenario switch, lazy drawing, and the look that all charts share.
"use strict";
const Ekijo = { scenario: 0, parts: {}, ink: "#1f2a33", quiet: "#5a6772", rule: "#e6eaed", accent: "#1f5f99" };

// `setUp(section, data, words)` runs once, when the part is first needed, and returns at least { draw }.
// `draw` runs when the part nears the screen, and again after any change of scenario, width or its own controls.
Ekijo.part = (name, setUp) => { Ekijo.parts[name] = { setUp, stale: true, near: false }; };

Ekijo.open = (name) => {
  const part = Ekijo.parts[name];
  if (!part.made) {
    const section = document.getElementById(name), { data, words } = Ekijo.data.parts[name];
    part.made = part.setUp(section, data, { ...Ekijo.data.words, ...words });
    section.addEventListener("change", () => part.made.draw());
  }
  if (part.stale) part.made.draw();
  part.stale = false;
  return part.made;
};

Ekijo.redraw = (everything = false) => {
  for (const [name, part] of Object.entries(Ekijo.parts)) {
    part.stale = true;
    if (part.near || everything) Ekijo.open(name);
  }
};

Ekijo.useScenario = (position) => {
  const { segments, borings, events } = Ekijo.data;
  Ekijo.scenario = position;
  Ekijo.segments = { ...segments.fixed, ...segments.surveys[events.indexOf(events[position])], ...segments.by_scenario[position], ...segments.forecasts[position] };
  Ekijo.borings = { ...borings.fixed, ...borings.by_scenario[position] };
  for (const block of document.querySelectorAll("[data-scenario]")) block.hidden = +block.dataset.scenario !== position;
  Ekijo.redraw();
};

Ekijo.start = async () => {
  if (!window.DecompressionStream) return document.getElementById("old-browser").removeAttribute("hidden");
  const packed = atob(document.getElementById("data").textContent), bytes = new Uint8Array(packed.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = packed.charCodeAt(i);
  Ekijo.data = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();

  const scenarios = document.getElementById("scenario");
  Ekijo.useScenario(+scenarios.value);
  scenarios.addEventListener("change", () => Ekijo.useScenario(+scenarios.value));
  const watcher = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) {
      Ekijo.parts[target.id].near = isIntersecting;
      if (isIntersecting) Ekijo.open(target.id);
    }
  }, { rootMargin: "200px" });
  for (const name of Object.keys(Ekijo.parts)) watcher.observe(document.getElementById(name));

  let width = innerWidth, timer;
  addEventListener("resize", () => {
    if (innerWidth === width) return;
    width = innerWidth;
    clearTimeout(timer);
    timer = setTimeout(() => Ekijo.redraw(), 150);
  });
  addEventListener("beforeprint", () => { document.documentElement.classList.add("printing"); Ekijo.redraw(true); });
  addEventListener("afterprint", () => { document.documentElement.classList.remove("printing"); Ekijo.redraw(); });
  document.body.classList.add("ready");
};

// Plotly reads some HTML in its texts; whatever came from a study goes through this first.
Ekijo.plain = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
Ekijo.fill = (phrase, values) => phrase.replace(/\{(\w+)\}/g, (_, name) => values[name]);
Ekijo.number = (value, decimals = 0) => value.toLocaleString("en", { maximumFractionDigits: decimals });
Ekijo.km = (metres) => `${metres > 0 && metres < 50 ? "<0.1" : (metres / 1000).toLocaleString("en", { minimumFractionDigits: 1, maximumFractionDigits: 1 })} km`;
Ekijo.chosen = (section, name) => section.querySelector(`select[name=${name}]`).value;
Ekijo.where = (values, test) => values.reduce((found, _, i) => (test(i) && found.push(i), found), []);

// Strings among the children become text, never markup.
Ekijo.element = (tag, properties, ...children) => {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
};

Ekijo.axis = (title, more = {}) => ({
  title: { text: title, standoff: 8 }, gridcolor: Ekijo.rule, linecolor: "#98a3ad", showline: true, zeroline: false,
  automargin: true, fixedrange: true, ...more,
});

// Plotly takes longer to start than all the rest of the page, so it waits for the first chart.
Ekijo.plotly = () => {
  if (!window.Plotly) document.head.append(Ekijo.element("script", {}, document.getElementById("plotly").textContent));
  return Plotly;
};

Ekijo.plot = (element, traces, layout) => Ekijo.plotly().react(element, traces, {
  width: element.clientWidth, margin: { l: 10, r: 14, t: 10, b: 10 }, showlegend: false, hovermode: "closest",
  font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: Ekijo.ink }, dragmode: false,
  paper_bgcolor: "rgba(0,0,0,0)", plot_bgcolor: "rgba(0,0,0,0)", hoverlabel: { bgcolor: "#fff" }, ...layout,
}, { displayModeBar: false, doubleClick: false, showTips: false, scrollZoom: false });

// Each entry is { label, colour } with a line's `width` and `dash`, or a `sign`; or { label, hatched }.
Ekijo.legend = (element, entries) => element.replaceChildren(...entries.map(({ label, colour, width, dash, sign, hatched }) => {
  if (hatched) return Ekijo.element("span", {}, Ekijo.element("i", { className: "hatched" }), label);
  const key = Ekijo.element("i", {}, sign ?? "");
  Object.assign(key.style, sign ? { color: colour } : { borderTop: `${width}px ${dash ?? "solid"} ${colour}` });
  return Ekijo.element("span", {}, key, label);
}));
