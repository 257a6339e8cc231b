// The page's whole state is its query. Each change asks the server for the view of that query, and shows it in one go.

const EFFORTS = ["quick", "whole", "stable"];
const REST_MS = 250; // how long the controls must be still before the greater efforts are asked for
const RETRY_MS = 1500;
const NO_SERVER = "The explorer's server does not answer. Start it again, and this page will carry on.";
const FAILED = "The server could not work out this setting. Its terminal gives the cause.";
const OTHER_CASE = "The server now holds another case. Reload the page.";

const element = (id) => document.getElementById(id);
const sleep = (ms) => new Promise((wake) => setTimeout(wake, ms));
const mark = (name, isOn) => document.body.classList.toggle(name, isOn);

const query = new URLSearchParams(location.search);
const charts = {}; // Bokeh's document of each
const beingTyped = new Set();
let shown = ""; // the settings that the panels show, which are the last that were possible
let changes = 0;
let isAsking = false;
let held = null; // the slider under the pointer, whose scale must stay as it is

function change(name, text) {
  if (text === null) query.delete(name);
  else query.set(name, text);
  refresh();
}

/** One request is under way at a time, and only the latest state is worth solving. */
async function refresh() {
  changes += 1;
  mark("stale", true);
  if (isAsking) return;
  isAsking = true;
  setWorking(true);
  let effort = 0;
  while (effort < EFFORTS.length) {
    const asked = changes;
    const view = await ask(EFFORTS[effort]);
    if (view) show(view, asked === changes);
    if (asked === changes) {
      setWorking(view !== null && effort + 1 < EFFORTS.length);
      if (view === null) break;
      await rest(effort + 1 < EFFORTS.length ? REST_MS : 0, asked);
    }
    effort = asked === changes ? effort + 1 : 0;
    if (effort === 0) setWorking(true);
  }
  isAsking = false;
}

async function rest(ms, asked) {
  for (const end = performance.now() + ms; asked === changes && performance.now() < end; ) await sleep(10);
}

function setWorking(isWorking) {
  mark("working", isWorking);
  document.querySelector("main").setAttribute("aria-busy", isWorking);
}

/** The view of the present query, or null if there is none. It waits for a server that has stopped. */
async function ask(effort) {
  for (;;) {
    remember();
    try {
      const answer = await fetch(`/view/${effort}?${query}&${new URLSearchParams({ last: shown })}`);
      if (!answer.ok) return lose(FAILED);
      const view = JSON.parse(await answer.text(), (_, value) => value ?? NaN);
      return view.identity === start.identity ? view : lose(OTHER_CASE);
    } catch {
      lose(NO_SERVER);
      await sleep(RETRY_MS);
    }
  }
}

function remember() {
  const address = `/?${query}`.replace(/\?$/, "");
  try {
    if (address !== location.pathname + location.search) history.replaceState(null, "", address);
  } catch {
    // Browsers limit how often the address may change. The next effort tries again.
  }
}

function lose(reason) {
  mark("lost", true);
  write("problem", reason);
  offerDownloads(null);
  element("controls").inert = false;
  return null;
}

/** A screen reader speaks whatever is written, so only what has changed is. */
function write(id, text) {
  if (element(id).textContent !== text) element(id).textContent = text;
}

function show(view, isLatest) {
  shown = view.shown;
  for (const [id, html] of Object.entries(view.panels)) {
    if (element(id).written !== html) element(id).innerHTML = element(id).written = html;
  }
  for (const [name, updates] of Object.entries(view.charts)) draw(charts[name], updates);
  write("problem", view.problem);
  mark("old", view.old);
  mark("lost", false);
  offerDownloads(view.old ? null : `${shown}&units=${view.units}`);
  if (!isLatest) return;
  mark("stale", false);
  element("controls").inert = false;
  element("units").value = view.units;
  write("pin", query.has("pin") ? "Unpin" : "Pin this state");
  for (const [name, widget] of Object.entries(view.widgets)) place(name, widget);
}

function draw(chart, updates) {
  for (const [name, attributes] of Object.entries(updates)) {
    if (attributes.major_label_overrides) attributes.major_label_overrides = new Map(attributes.major_label_overrides);
    chart.get_model_by_name(name).setv(attributes);
  }
}

function offerDownloads(settings) {
  for (const link of document.querySelectorAll("a[data-file]")) {
    if (settings === null) link.removeAttribute("href");
    else link.href = `/download/${link.dataset.file}?${settings}`;
  }
}

function place(name, { text, unit, valid, scale }) {
  const box = element(name);
  if (!beingTyped.has(box) && box.value !== text) box.value = text;
  if (!scale) return;
  const slider = element(`${name}-slider`);
  box.dataset.unit = unit;
  box.setAttribute("aria-invalid", !valid);
  slider.setAttribute("aria-valuetext", text);
  if (slider !== held) Object.assign(slider, scale);
}

for (const dial of document.querySelectorAll(".dial")) {
  const [box, slider] = dial.querySelectorAll("input");
  const withUnit = (text) => (/^[\d\s.,/+-]+(e[+-]?\d+)?$/i.test(text) ? `${text} ${box.dataset.unit}`.trim() : text);
  slider.addEventListener("pointerdown", () => (held = slider));
  slider.addEventListener("input", () => change(box.id, (box.value = withUnit(slider.value))));
  box.addEventListener("input", () => beingTyped.add(box));
  box.addEventListener("blur", () => beingTyped.delete(box));
  box.addEventListener("change", () => {
    beingTyped.delete(box);
    change(box.id, withUnit(box.value.trim()) || null);
  });
}
for (const event of ["pointerup", "pointercancel"]) addEventListener(event, () => (held = null));
for (const menu of document.querySelectorAll("select")) {
  menu.addEventListener("change", () => change(menu.id, menu.value));
}
element("pin").addEventListener("click", () => {
  // While an answer is on its way, it is the state on the controls that is meant.
  const settings = new URLSearchParams([...query].filter(([name]) => name !== "units"));
  change("pin", query.has("pin") ? null : document.body.classList.contains("old") ? shown : settings.toString());
});
element("reset").addEventListener("click", () => {
  for (const name of [...query.keys()]) if (name !== "units" && name !== "pin") query.delete(name);
  refresh();
});

// The controls have no units until the first view comes.
element("controls").inert = true;
setWorking(true);
Bokeh.set_log_level("warn");
for (const [name, item] of Object.entries(start.charts)) {
  await Bokeh.embed.embed_item(item, `${name}-chart`);
  charts[name] = Bokeh.documents.at(-1);
}
refresh();
