// Finding a route or a boring by a part of its name.
"use strict";

// Each of `entries()` is { name, remark, choose }. Width, case, spaces and the kind of dash do not count.
Ekijo.search = (box, entries, words) => {
  const MOST = 12, { element } = Ekijo, input = box.querySelector("input"), list = box.querySelector(".found");
  const folded = (text) => text.normalize("NFKC").toLowerCase().replace(/\s/g, "").replace(/[‐-―−]/g, "-");
  let all;
  const offer = () => {
    const asked = folded(input.value);
    all ??= entries().map((entry) => ({ ...entry, key: folded(entry.name) }));
    const found = all.filter(({ key }) => asked && key.includes(asked)).sort((one, other) => one.key.length - other.key.length);
    const remark = found.length > MOST ? Ekijo.fill(words.more_found, { count: Ekijo.number(found.length - MOST) }) : found.length ? "" : words.not_found;
    list.replaceChildren(...found.slice(0, MOST).map(({ name, remark, choose }) => element(
      "button", { onclick: () => { list.hidden = true; choose(); } }, name, element("span", { className: "quiet" }, remark),
    )), element("p", { className: "quiet", hidden: !remark }, remark));
    list.hidden = !asked;
  };
  input.addEventListener("input", offer);
  input.addEventListener("focus", offer);
  input.addEventListener("change", (event) => event.stopPropagation()); // it is no reason to redraw
  box.addEventListener("keydown", (event) => {
    if (event.isComposing || event.keyCode === 229) return; // these keys belong to the Japanese input method
    const stops = [input, ...list.querySelectorAll("button")], step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) { event.preventDefault(); stops[stops.indexOf(event.target) + step]?.focus(); }
    if (event.key === "Enter" && event.target === input) stops[1]?.click();
    if (event.key === "Escape") list.hidden = true;
  });
  document.addEventListener("click", ({ target }) => { if (!box.contains(target)) list.hidden = true; });
};
