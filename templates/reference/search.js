// One search over all pages. `INDEX` is written by search_index.py; `make` is in page.js.
"use strict";

const SHOWN = 30;
const KEPT = 400; // before equal matches of several versions are merged
const WEIGHTS = { release: 30, message: 30, "use case": 8, segment: 6, element: 5, group: 3, code: 2, class: 0 };
const { root, message: ownMessage, release: ownRelease } = document.body.dataset;

// The versions of a guide share most of their texts, so each is worked on once.
function remembering(work) {
  const known = new Map();
  return (text) => known.get(text) ?? known.set(text, work(text)).get(text);
}

// Zähler, Zaehler and Zahler are one word. Spaces stand around each word.
const fold = remembering((text) => {
  const plain = text.toLowerCase().normalize("NFD").replace(/[\u0300-\u036f]/g, "").replace(/ß/g, "ss");
  return ` ${plain.replace(/([aou])e/g, "$1")} `.replace(/[^a-z0-9]+/g, " ");
});

const barePath = remembering((path) => path.toLowerCase().replace(/\[[-\w]*\]/g, ""));
const lastName = remembering((path) => fold(path.slice(path.lastIndexOf(".") + 1)));

const entries = [];
const segments = [];

// What is in force in the format version of this page ranks first, and then what is newest.
function freshness(releases) {
  if (releases.includes(ownRelease)) return 3;
  const age = INDEX.releases.findIndex(([, name]) => name === releases[0]);
  return age < 0 ? 0 : 2 / (1 + age);
}

// `tag` and `name` are what an entry is; `within` and `python` only help to find it.
function add(kind, source, anchor, tag, name, within = "", python = "") {
  const here = source.own && anchor !== "" && document.getElementById(anchor) !== null;
  const entry = {
    kind, source, anchor, tag, name, within, python, here, segmentPath: "",
    key: fold(tag), words: fold(name), around: fold(within), path: barePath(python), code: lastName(python),
    weight: WEIGHTS[kind] + source.fresh + (here ? 12 : source.own ? 6 : 0),
  };
  entries.push(entry);
  return entry;
}

function addMessage({ title, file, classesFile, family, releases, rows, types, useCases }) {
  const source = { title, file, family, fresh: freshness(releases), own: file === ownMessage, words: fold(title) };
  add("message", { ...source, family: title }, "", title, "", releases.join(" "));
  for (const [anchor, tag, name, within, path, elements] of rows) {
    const entry = add(elements ? "segment" : "group", source, anchor, tag, name, within, path);
    if (!elements) continue;
    segments.push({ entry, tag: tag.slice(0, 3), elements });
    const segment = `${tag} ${name}`;
    for (const [element, component, id, label, , , path, codes] of elements) {
      const own = `${anchor}-${element}-${component}`;
      const added = add("element", source, own, `DE${id}`, label, segment, path);
      [added.key, added.segmentPath] = [fold(`DE${id} ${id}`), entry.path];
      for (const [value, label, member, end] of codes) add("code", source, own + end, value, label, segment, member);
    }
  }
  const classes = { ...source, file: classesFile };
  for (const [name, about] of types) add("class", classes, name, name, "", about);
  for (const [file, id, name, direction, handbook, releases] of useCases) {
    const page = { ...source, file, title: `${title} · ${handbook}`, fresh: freshness(releases), own: false };
    add("use case", page, "", id, name, direction, id && `p${id}`);
  }
}

for (const [file, name, start] of INDEX.releases) {
  add("release", { title: "", file, family: "", fresh: 0, words: "" }, "", name, "Format version", `from ${start}`);
}
INDEX.messages.forEach(addMessage);

// ---- Matching. Each kind of query calls `hit(entry, score)` for what it finds.

// `STS+7++E01` has 7 at element 1, component 1, and E01 at element 3, component 1.
function valuesOf(fragment) {
  const values = [];
  let [element, component] = [0, 0];
  for (const [, separator, text] of fragment.matchAll(/([+:])((?:\?.|[^+:?])*)/g)) {
    [element, component] = separator === "+" ? [element + 1, 1] : [element, component + 1];
    if (text) values.push([element, component, text.replace(/\?(.)/g, "$1").toUpperCase()]);
  }
  return values;
}

// 0 if the element cannot have the value. A code counts for more than free text, and a lone code most.
function fit([, , , , format, closed, , codes], value, unfinished) {
  const same = (code) => (unfinished ? code.startsWith(value) : code === value);
  if (codes.some(([code]) => same(code.toUpperCase()))) return 20 + 4 / codes.length;
  if (closed) return 0;
  const length = Number(format.match(/\d+/));
  if (format.startsWith("n")) return /^-?[\d.,]+$/.test(value) && value.replace(/\D/g, "").length <= length ? 1 : 0;
  return value.length <= length ? 1 : 0;
}

function byPosition(tag, fragment, hit, unfinished) {
  const values = valuesOf(fragment);
  const fitting = [];
  for (const { entry, elements } of segments.filter((each) => each.tag === tag)) {
    const scores = values.map(([element, component, value], index) => {
      const place = elements.find((each) => each[0] === element && each[1] === component);
      return place ? fit(place, value, unfinished && index === values.length - 1) : 0;
    });
    if (scores.every(Boolean)) fitting.push({ entry, scores, codes: scores.filter((score) => score > 1).length });
  }
  // Where a segment knows the values as codes, those that would take any text are not meant.
  const most = Math.max(...fitting.map(({ codes }) => codes));
  for (const { entry, scores, codes } of fitting) {
    if (codes === most) hit(entry, scores.reduce((sum, score) => sum + score, 100));
  }
  const id = fitting.length && tag === "RFF" && values[0]?.[2] === "Z13" && values[1]?.[2];
  if (id) for (const entry of entries) if (entry.kind === "use case" && entry.tag === id) hit(entry, 100);
}

// A path may have a variable before it, or begin further in: the longest end that is known wins.
function byPath(query, hit, isFound) {
  for (let path = barePath(query); path && !isFound(); path = path.replace(/^[^.]*\.?/, "")) {
    const end = `.${path}`;
    for (const entry of entries) {
      if (entry.kind === "element" && entry.path === entry.segmentPath) continue;
      if (entry.path === path) hit(entry, 130);
      else if (entry.path.endsWith(end)) hit(entry, 100);
      else if (entry.kind !== "code" && path.includes(".") && entry.path.startsWith(path)) hit(entry, 70 - entry.path.length / 10);
    }
  }
}

// Every word must be found. A whole word beats its beginning, which beats the inside of a compound.
function byWords(query, hit) {
  const phrase = fold(query);
  const words = phrase.trim().split(" ").filter(Boolean).map((word) => [` ${word} `, ` ${word}`, word.length > 2 ? word : ` ${word}`]);
  if (!words.length) return;
  next: for (const entry of entries) {
    let [score, covered] = [0, 0];
    for (const [whole, start, inside] of words) {
      if (entry.words.includes(inside) && !entry.key.includes(whole)) {
        score += entry.words.includes(whole) ? 30 : entry.words.includes(start) ? 25 : 14;
        covered += start.length;
      } else if (entry.key.includes(inside)) {
        score += entry.key.includes(whole) ? 45 : entry.key.startsWith(start) ? 22 : 8;
      } else if (entry.code.includes(start)) score += 12;
      else if (words.length === 1) continue next;
      else if (entry.source.words.includes(whole)) score += 28;
      else if (entry.around.includes(inside)) score += entry.around.includes(whole) ? 10 : 5;
      else continue next;
    }
    const exact = entry.words === phrase || entry.key === phrase;
    hit(entry, score / words.length + (20 * covered) / entry.words.length + (exact ? 15 : 0));
  }
}

// The number of matches, and the best of them. What several versions have alike is one match.
function search(query) {
  let [hits, floor, count] = [[], -1, 0];
  const trim = () => (hits = hits.sort((a, b) => b.score - a.score).slice(0, KEPT));
  const hit = (entry, score) => {
    count += 1;
    if (score + entry.weight <= floor) return;
    if (hits.push({ entry, score: score + entry.weight }) > 2 * KEPT) floor = trim().at(-1).score;
  };
  const [, tag, fragment] = query.match(/^(?:SG\d+\s+)?([A-Z]{3})(\+.*?)'?$/i) ?? [];
  if (tag) {
    byPosition(tag.toUpperCase(), fragment, hit, false);
    if (!count) byPosition(tag.toUpperCase(), fragment, hit, true);
  } else {
    if (/^[a-z][\w.[\]-]*$/i.test(query) && /[_.[]/.test(query)) byPath(query, hit, () => count > 0);
    if (!count) byWords(query, hit);
  }
  const best = new Map();
  for (const { entry } of trim()) {
    const same = [entry.kind, entry.source.family, entry.tag, entry.name, entry.kind === "message" || entry.within, entry.path].join("|");
    const first = best.get(same);
    if (!first) best.set(same, entry);
    else if (first.source === entry.source) best.set(same + entry.anchor, entry);
  }
  return { matches: [...best.values()], complete: count <= KEPT };
}

// ---- The box and its list. The query is kept after the # of the address, so it can be linked to.

const [input, panel, results, found] = ["search", "panel", "results", "found"].map((id) => document.getElementById(id));
let chosen = 0;

function option(entry, index) {
  const link = make("a", "result", "");
  const page = entry.here ? "" : root + entry.source.file;
  Object.assign(link, { id: `result-${index}`, role: "option", tabIndex: -1, href: page + (entry.anchor && `#${entry.anchor}`) });
  const title = make("span", "title", "");
  title.append(make("b", "", entry.tag), " ", entry.name);
  const where = [entry.kind === "message" ? "" : entry.source.title, entry.within].filter(Boolean).join(" › ");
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

input.addEventListener("input", () => {
  show();
  history.replaceState(null, "", input.value ? `#q=${encodeURIComponent(input.value)}` : "#");
});
input.addEventListener("focus", show);
input.addEventListener("keydown", (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const count = results.children.length;
  if (event.key === "Escape" && !panel.hidden) reveal(false);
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
