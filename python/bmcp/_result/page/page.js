"use strict";
// A row of the table and its marks share a number, in `data-row`. Users' text is only ever read and
// written as text.
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);
const plan = byId("plan");
const spectrum = byId("spectrum");
const marks = all(".mark");
let rows = all("#plan tbody tr");
let mostRows = plan ? Number(plan.dataset.most) : 0;

function svgElement(name, attributes, text = "") {
  const element = document.createElementNS(document.querySelector("svg").namespaceURI, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.textContent = text;
  return element;
}

// Scrolls the element's own frame, and leaves the page where it is.
function centre(element) {
  const frame = element.closest(".frame");
  const [inner, outer] = [element.getBoundingClientRect(), frame.getBoundingClientRect()];
  if (inner.left < outer.left || inner.left > outer.right - 20)
    frame.scrollLeft += inner.left - outer.left - outer.width / 2;
  if (inner.top < outer.top + 30 || inner.bottom > outer.bottom)
    frame.scrollTop += inner.top - outer.top - outer.height / 2;
}

// The table.

function showRows() {
  const wanted = byId("filter").value.trim().toLowerCase();
  const onlyMoved = byId("only-moved")?.checked;
  const left = new Set();
  for (const row of rows) {
    row.words ??= [...row.cells].map((cell) => cell.textContent.toLowerCase()).join("\n");
    const matches = row.words.includes(wanted) && (!onlyMoved || row.classList.contains("moved"));
    if (matches) left.add(row.dataset.row);
    row.classList.toggle("filtered", !matches);
    row.classList.toggle("beyond", left.size > mostRows && !row.classList.contains("chosen"));
  }
  for (const mark of marks) mark.classList.toggle("filtered", !left.has(mark.dataset.row));
  byId("count").textContent = `${Math.min(left.size, mostRows)} of ${rows.length} rows`;
  byId("show-all").hidden = left.size <= mostRows;
}

const collator = new Intl.Collator(undefined, { numeric: true });

// Numbers compare as numbers, and empty cells always come last.
function sortBy(heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of all("#plan th")) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const keyed = rows.map((row) => [row.cells[heading.cellIndex].textContent, row]);
  keyed.sort(([a], [b]) => !a - !b || sign * (Number(a) - Number(b) || collator.compare(a, b)));
  rows = keyed.map(([, row]) => row);
  showRows();
  const body = plan.querySelector("tbody");
  body.replaceChildren();
  for (const row of rows) body.append(row);
}

function choose(number) {
  for (const element of all(".chosen")) element.classList.remove("chosen");
  for (const element of all(`[data-row="${number}"]`)) {
    element.classList.add("chosen");
    element.classList.remove("beyond");
    centre(element);
  }
  if (spectrum) showProducts(number);
}

// The spectrum.

function showProducts(number) {
  spectrum.products ??= JSON.parse(byId("product-data").textContent);
  byId("products").replaceChildren();
  byId("nearest").replaceChildren();
  for (const [place, words] of spectrum.products[number] ?? []) {
    const x = `${place}%`;
    byId("products").append(svgElement("line", { x1: x, x2: x, y1: 225, y2: 266 }));
    byId("nearest").appendChild(document.createElement("li")).textContent = words;
  }
}

// The ticks, and the labels that have room, depend on how wide the spectrum is drawn.
function labelSpectrum() {
  const [low, high] = [Number(spectrum.dataset.low), Number(spectrum.dataset.high)];
  const width = spectrum.querySelector(".canvas").getBoundingClientRect().width;
  const least = ((high - low) * 70) / width;
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= least);
  byId("ticks").replaceChildren();
  for (let count = Math.ceil(low / step); count * step <= high; count++) {
    const x = `${(100 * (count * step - low)) / (high - low)}%`;
    const label = Number((count * step).toPrecision(12));
    byId("ticks").append(
      svgElement("line", { x1: x, x2: x, y1: 260, y2: 265 }),
      svgElement("text", { x, y: 279 }, label),
    );
  }
  const place = (carrier) => (parseFloat(carrier.getAttribute("x")) * width) / 100;
  let free = -Infinity;
  for (const carrier of all(".carrier.mark").sort((a, b) => place(a) - place(b))) {
    const isCrowded = carrier.classList.toggle("crowded", place(carrier) < free);
    if (!isCrowded) free = place(carrier) + 11;
  }
}

// Zooming keeps the middle of the frame, or the chosen mark, in view.
function zoom(picture, factor) {
  const frame = picture.querySelector(".frame");
  const across = (frame.scrollLeft + frame.clientWidth / 2) / frame.scrollWidth;
  const down = (frame.scrollTop + frame.clientHeight / 2) / frame.scrollHeight;
  picture.zoom = Math.min(Math.max((picture.zoom ?? 1) * factor, 1), picture === spectrum ? 128 : 16);
  frame.style.setProperty("--zoom", picture.zoom);
  frame.scrollLeft = across * frame.scrollWidth - frame.clientWidth / 2;
  frame.scrollTop = down * frame.scrollHeight - frame.clientHeight / 2;
  all(".chosen", picture).slice(0, 1).forEach(centre);
  if (picture === spectrum) labelSpectrum();
}

document.addEventListener("click", ({ target }) => {
  const heading = target.closest("#plan th");
  const owner = target.closest("[data-row]");
  if (heading) sortBy(heading);
  if (owner) choose(owner.dataset.row);
  if (target.dataset.zoom) zoom(target.closest(".picture"), Number(target.dataset.zoom));
  if (target.id === "show-all") {
    mostRows = Infinity;
    showRows();
  }
});
if (plan) {
  plan.addEventListener("input", showRows);
  showRows();
}
if (spectrum) new ResizeObserver(labelSpectrum).observe(spectrum);
