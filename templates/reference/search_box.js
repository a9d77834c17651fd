// The search box and its list. The query is kept after the # of the address, so it can be linked to.
// `search` and `root` are in search.js, and `make` is in page.js.
"use strict";

const SHOWN = 30;
const [input, panel, results, found] = ["search", "panel", "results", "found"].map((id) => document.getElementById(id));
let chosen = 0;
let left = { hash: "", focus: null }; // where the reader was before the search

// For a field or class that several use cases have alike. The link leads to the first.
function useCasesOf({ useCases = [] }) {
  const names = useCases.slice(0, 3).map((each) => each.id || each.name).join(", ");
  return useCases.length > 3 ? `${names} and ${useCases.length - 3} more` : names;
}

function option(entry, index) {
  const link = make("a", "result", "");
  const page = entry.here ? "" : root + entry.source.file;
  Object.assign(link, { id: `result-${index}`, role: "option", tabIndex: -1, href: page + (entry.anchor && `#${entry.anchor}`) });
  const title = make("span", "title", "");
  title.append(make("b", "", entry.tag), " ", entry.name);
  const where = [entry.source.title === entry.tag ? "" : entry.source.title, useCasesOf(entry), entry.within].filter(Boolean).join(" › ");
  link.append(title, make("span", "kind", entry.kind), make("small", "", where), make("code", "", entry.python));
  return link;
}

function choose(index) {
  results.children[chosen]?.setAttribute("aria-selected", "false");
  chosen = index;
  results.children[chosen]?.setAttribute("aria-selected", "true");
  input.setAttribute("aria-activedescendant", results.children[chosen]?.id ?? "");
}

function reveal(open) {
  panel.hidden = !open;
  input.ariaExpanded = open;
}

function show() {
  const query = input.value.trim();
  reveal(query !== "");
  if (!query) return;
  const { matches, complete } = search(query);
  results.replaceChildren(...matches.slice(0, SHOWN).map(option));
  results.scrollTop = 0;
  choose(0);
  const all = matches.length === 1 ? "1 match" : `${matches.length || "No"} matches`;
  found.value = complete && matches.length <= SHOWN ? all : `The best ${results.children.length} matches`;
}

function searchAddress() {
  if (!location.hash.startsWith("#q=")) return;
  input.value = new URLSearchParams(location.hash.slice(1).replaceAll("+", "%2B")).get("q");
  input.focus();
  show();
}

function setHash(hash) {
  history.replaceState(null, "", location.href.split("#")[0] + hash);
}

// Gives the reader back the link to the row, and the focus: where it was, or else on that row.
function leave() {
  const row = document.getElementById(left.hash.slice(1));
  const link = row?.matches("a") ? row : row?.querySelector("summary, a");
  input.blur();
  setHash(left.hash);
  (left.focus ?? link)?.focus({ preventScroll: true });
}

input.addEventListener("input", () => {
  show();
  setHash(input.value ? `#q=${encodeURIComponent(input.value)}` : left.hash);
});
input.addEventListener("focus", ({ relatedTarget }) => {
  if (!location.hash.startsWith("#q=")) left = { hash: location.hash, focus: relatedTarget };
  show();
});
input.addEventListener("keydown", (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const count = results.children.length;
  if (event.key === "Escape") leave();
  else if ((step || event.key === "Enter") && panel.hidden) show();
  else if (event.key === "Enter") results.children[chosen]?.click();
  else if (step && count) {
    choose((chosen + step + count) % count);
    results.children[chosen].scrollIntoView({ block: "nearest" });
  } else return;
  event.preventDefault();
});
// The box keeps the focus while a match is clicked, and the list closes when it loses it.
panel.addEventListener("mousedown", (event) => event.preventDefault());
results.addEventListener("click", () => input.blur());
input.addEventListener("blur", () => reveal(false));
document.querySelector(".page").addEventListener("pointerdown", () => {
  if (document.activeElement === input) setHash(left.hash);
});
document.addEventListener("keydown", (event) => {
  const asked = event.key === "/" || (event.key === "k" && (event.ctrlKey || event.metaKey));
  if (!asked || event.target === input) return;
  event.preventDefault();
  input.focus();
  input.select();
});
window.addEventListener("hashchange", searchAddress);
searchAddress();
if (document.activeElement === input) show();
