// What every page does: open the row that the address names, and colour and copy code.
"use strict";

function make(tag, className, text) {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

const TOKENS = {
  py: /(?<string>"(?:\\.|[^"\\])*")|(?<comment>#.*)|(?<word>\b(?:from|import|True|False|None)\b)|(?<kind>\b[A-Z]\w*(?=[(.]))|(?<number>\b\d+\b)/g,
  edi: /(?<word>^[A-Z]{3})|(?<plain>\?.)|(?<comment>[+:'])/gm,
};

// A long page has hundreds of listings, so each is coloured when it comes into view.
const listings = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) {
    if (!isIntersecting) continue;
    listings.unobserve(target);
    colour(target);
  }
});

function colour(listing) {
  const text = listing.textContent;
  const pieces = [];
  let done = 0;
  for (const match of text.matchAll(TOKENS[listing.className])) {
    const kind = Object.keys(match.groups).find((name) => match.groups[name]);
    pieces.push(text.slice(done, match.index), make("span", kind, match[0]));
    done = match.index + match[0].length;
  }
  const button = make("button", "copy", "");
  button.ariaLabel = "Copy";
  button.onclick = () =>
    navigator.clipboard.writeText(text).then(
      () => button.classList.add("done"),
      () => getSelection().selectAllChildren(listing),
    );
  button.onblur = () => button.classList.remove("done");
  listing.replaceChildren(button, ...pieces, text.slice(done));
}

function showRow() {
  const row = document.getElementById(location.hash.slice(1));
  if (!row) return;
  for (let fold = row; (fold = fold?.closest("details")); fold = fold.parentElement) fold.open = true;
  row.scrollIntoView();
}

for (const listing of document.querySelectorAll("pre")) listings.observe(listing);
for (const [id, open] of [["expand", true], ["collapse", false]]) {
  document.getElementById(id)?.addEventListener("click", () => {
    for (const fold of document.querySelectorAll("#tree details")) fold.open = open;
  });
}
// Opening a segment puts its link into the address bar, ready to be copied.
document.getElementById("tree")?.addEventListener("click", ({ target }) => {
  const fold = target.closest("summary")?.parentElement;
  if (fold && !fold.open && !target.closest("a")) history.replaceState(null, "", `#${fold.id}`);
});
window.addEventListener("hashchange", showRow);
showRow();
