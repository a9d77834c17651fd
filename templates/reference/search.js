// One search over all pages: what can be found, and how it ranks. search_index.py writes `INDEX`.
"use strict";

const KEPT = 400; // before equal matches of several versions are merged
const WEIGHTS = {
  release: 30, message: 45, list: 45, "use case": 14, tree: 12, segment: 6, element: 5,
  group: 3, code: 2, "listed code": 1, "answer code": 0, class: 0, field: -2,
};
// Whoever searches for a bare code has often found it in an APERAK or a CONTRL.
const ERROR_ELEMENTS = ["9321", "0085"];
const { root, message: ownMessage, page: ownPage, release: ownRelease } = document.body.dataset;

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
const patterns = []; // the listed codes that stand for many values
const useCaseIds = new Set();

const today = new Date().toLocaleDateString("sv"); // Sweden writes 2027-01-31.
const releaseInForce = (INDEX.releases.find(([, , start]) => start <= today) ?? INDEX.releases.at(-1))?.[1];
const datedTypes = new Set(INDEX.messages.filter((each) => each.releases.length).map((each) => each.type));

// The format version of this page ranks first, then the one in force today, and then the newest.
function rankOf(releases) {
  if (releases.includes(ownRelease)) return 24;
  if (releases.includes(releaseInForce)) return 20;
  const age = INDEX.releases.findIndex(([, name]) => name === releases[0]);
  return age < 0 ? 0 : 4 / (1 + age);
}

// A source is the page that an entry stands on. The sources of one family are versions of one guide.
function sourceOf(title, file, family, releases, own) {
  return { title, file, family, releases, own, rank: own ? 24 : rankOf(releases), words: fold(title) };
}

const isHere = (source, anchor) => source.own && anchor !== "" && document.getElementById(anchor) !== null;

// `tag` and `name` are what an entry is; `within` and `python` only help to find it.
function add(kind, source, anchor, tag, name, within = "", python = "") {
  const here = isHere(source, anchor);
  const entry = {
    kind, source, anchor, tag, name, within, python, here, segmentPath: "", useCases: undefined,
    key: fold(tag), words: fold(name), around: fold(within), path: barePath(python), code: lastName(python),
    weight: WEIGHTS[kind] + source.rank + (here ? 12 : source.own ? 6 : 0),
  };
  entries.push(entry);
  return entry;
}

function addMessage({ title, type, file, classesFile, family, releases, rows, types, handbooks }) {
  const source = sourceOf(title, file, family, releases, file === ownMessage);
  if (!datedTypes.has(type) && !source.own) source.rank = 20; // The calendar does not know the type.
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
      for (const [value, label, member, end] of codes) {
        add("code", source, own + end, value, label, segment, member).weight += ERROR_ELEMENTS.includes(id) ? 3 : 0;
      }
    }
  }
  const classes = { ...source, file: classesFile };
  for (const [name, about] of types) add("class", classes, name, name, "", about);
  for (const handbook of handbooks) addHandbook(source, handbook);
}

function addHandbook(message, { title, releases, useCases, fields, types }) {
  const book = sourceOf(`${message.title} · ${title}`, "", message.family, releases, false);
  if (!releases.length) book.rank = message.rank;
  const pages = useCases.map(([file, id, name, direction]) => {
    add("use case", { ...book, file }, "", id, name, direction, id && `p${id}`);
    useCaseIds.add(id);
    return { id, name, source: { ...book, file, own: file === ownPage } };
  });
  const addShared = (numbers, kind, ...rest) => {
    const sharing = numbers.map((number) => pages[number]).sort((a, b) => b.source.own - a.source.own);
    add(kind, sharing[0].source, ...rest).useCases = sharing;
  };
  for (const [anchor, tag, name, path, numbers] of fields) addShared(numbers, "field", anchor, tag, name, "", path);
  for (const [name, about, numbers] of types) addShared(numbers, "class", name, name, "", about);
}

function addEdition({ title, name, file, family, releases, trees, codes }) {
  const source = sourceOf(title, file, family, releases, file === ownPage);
  add("list", { ...source, family: title }, "", title, name);
  for (const [file, tree, name, process, codes] of trees) {
    const page = { ...source, file, own: file === ownPage };
    add("tree", page, "", tree, name, process, `ebd.${tree}`);
    for (const [anchor, code, meaning] of codes) add("answer code", page, anchor, `${tree} ${code}`, meaning, name, `ebd.${tree}.${code}`);
  }
  for (const [anchor, code, label, chapter, member, pattern] of codes) {
    const entry = add("listed code", source, anchor, code, label, chapter, member);
    if (pattern) patterns.push({ entry, pattern: new RegExp(`^${pattern}$`) });
  }
}

for (const [file, name, start] of INDEX.releases) {
  add("release", { ...sourceOf("", file, "", [], false), rank: 24 }, "", name, "Format version", `from ${start}`);
}
INDEX.messages.forEach(addMessage);
INDEX.editions.forEach(addEdition);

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

// A segment may list hundreds of codes, so the match leads to the last of those that were asked for.
function atCode(entry, elements, values) {
  for (const [element, component, value] of [...values].reverse()) {
    const codes = elements.find((each) => each[0] === element && each[1] === component).at(-1);
    const [code, label, , end] = codes.find(([code]) => code.toUpperCase() === value) ?? [];
    if (!code || codes.length < 2) continue;
    const anchor = `${entry.anchor}-${element}-${component}${end}`;
    return { ...entry, anchor, name: `${entry.name}: ${code} ${label}`, here: isHere(entry.source, anchor) };
  }
  return entry;
}

function byPosition(tag, fragment, hit, unfinished) {
  const values = valuesOf(fragment);
  const fitting = [];
  for (const { entry, elements } of segments.filter((each) => each.tag === tag)) {
    const scores = values.map(([element, component, value], index) => {
      const place = elements.find((each) => each[0] === element && each[1] === component);
      return place ? fit(place, value, unfinished && index === values.length - 1) : 0;
    });
    if (scores.every(Boolean)) fitting.push({ entry, elements, scores, codes: scores.filter((score) => score > 1).length });
  }
  // Where a segment knows the values as codes, those that would take any text are not meant.
  const most = Math.max(...fitting.map(({ codes }) => codes));
  for (const { entry, elements, scores, codes } of fitting) {
    if (codes === most) hit(atCode(entry, elements, values), scores.reduce((sum, score) => sum + score, 100));
  }
  const texts = values.map(([, , value]) => value);
  const id = fitting.length && tag === "RFF" && texts[0] === "Z13" && texts[1];
  if (id) for (const entry of entries) if (entry.kind === "use case" && entry.tag === id) hit(entry, 100);
  // An answer code stands right before the name of its tree, and its meaning is what the reader wants.
  const tree = texts.findIndex((text) => /^[A-Z]{1,2}_\d+$/.test(text));
  const answer = tree > 0 && `${texts[tree]} ${texts[tree - 1]}`;
  if (answer) for (const entry of entries) if (entry.kind === "answer code" && entry.tag === answer) hit(entry, 200);
}

// A path may have a variable before it, or begin further in: the longest end that is known wins.
function byPath(query, hit, isFound) {
  // An error names the transaction `vorgaenge[0]`, and a use case's table names it `vorgang`.
  for (let path = barePath(query).replace(/\bvorgaenge\b/, "vorgang"); path && !isFound(); path = path.replace(/^[^.]*\.?/, "")) {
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
  const words = phrase.trim().split(" ").filter(Boolean).map((word) => ({ whole: ` ${word} `, start: ` ${word}`, inside: word.length > 2 ? word : ` ${word}` }));
  if (!words.length) return;
  next: for (const entry of entries) {
    // This loop runs for each entry on each key, so it makes no arrays or iterators.
    let score = 0;
    let covered = 0;
    for (let index = 0; index < words.length; index++) {
      const { whole, start, inside } = words[index];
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
    // Use cases whose names begin with the query keep the handbook's order, which has the basic one first.
    const share = entry.kind === "use case" && entry.words.startsWith(phrase) ? 1 : covered / entry.words.length;
    const exact = entry.key === phrase ? 30 : entry.words === phrase ? 15 : 0;
    hit(entry, score / words.length + 20 * share + exact);
  }
}

// The best matches among the entries that `narrow` returns. It may return one in another form.
function bestHits(query, narrow) {
  let [hits, floor, count] = [[], -Infinity, 0];
  const trim = () => (hits = hits.sort((a, b) => b.score - a.score).slice(0, KEPT));
  const hit = (found, score) => {
    const entry = narrow(found);
    if (!entry) return;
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
    const value = query.replaceAll("?", "");
    for (const { entry, pattern } of /\d-/.test(value) ? patterns : []) if (pattern.test(value)) hit(entry, 74);
  }
  return { hits: trim(), count };
}

// Takes a format version and a Prüfidentifikator out of the query, which then say where to look.
function partsOf(query) {
  const named = /(?:^|\s)(FV\d{4})(?=\s|$)/i.exec(query);
  const others = named && query.replace(named[0], "").trim();
  const release = others ? named[1].toUpperCase() : "";
  const text = (others || query).replace(/^(?:pr(?:ü|ue|u)fi\w*|pid?|use case|anwendungsfall)[\s:]+(?=\d{5}$)/i, "");
  const [, before, id, after] = text.match(/^(?:(\S+)\s+|[\w.]+\.)?p?(\d{5})(?:[\s.]+(.+))?$/) ?? [];
  const rest = useCaseIds.has(id) ? (after ?? before ?? "") : "";
  return { release, text, id, rest: before && after ? "" : rest };
}

// The matches in their order, and whether they are all. What several versions have alike is one match.
function search(query) {
  const { release, text, id, rest } = partsOf(query);
  const inRelease = (entry) => (!release || entry.source.releases.includes(release) ? entry : null);
  const inUseCase = (entry) => {
    const page = entry.useCases?.find((each) => each.id === id);
    return page && inRelease({ ...entry, source: page.source, useCases: [page], here: isHere(page.source, entry.anchor) });
  };
  const whole = bestHits(text, inRelease);
  const isUseCase = whole.hits[0]?.entry.kind === "use case";
  const narrowed = rest && !isUseCase ? bestHits(rest, inUseCase) : whole;
  const { hits, count } = narrowed.count ? narrowed : whole;
  const best = new Map();
  for (const { entry } of hits) {
    const same = [entry.kind, entry.source.family, entry.tag, entry.name, entry.kind === "message" || entry.within, entry.path].join("|");
    const first = best.get(same);
    if (!first) best.set(same, entry);
    else if (first.source === entry.source && first.anchor !== entry.anchor) best.set(same + entry.anchor, entry);
  }
  return { matches: [...best.values()], complete: count <= KEPT };
}
