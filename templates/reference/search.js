// Filters the tree. The query is kept after the # of the address, so a search can be linked to.
"use strict";

const input = document.getElementById("search");
const found = document.getElementById("found");
const nodes = [...document.querySelectorAll(".node")].map((element) => {
  const row = element.firstElementChild;
  const own = [row.querySelector(".what"), row.querySelector(".python")];
  return {
    element,
    open: element.open,
    keys: element.dataset.keys.toLowerCase().split(" "),
    text: [element.dataset.keys, ...own.map((cell) => cell.textContent)].join(" ").toLowerCase(),
  };
});

// A tag, qualifier or code that exists as typed hides looser matches: DTM+7 is not DTM+76.
function matches(query) {
  const exact = nodes.filter((node) => node.keys.includes(query));
  if (exact.length) return exact;
  const words = query.split(/\s+/);
  return nodes.filter((node) => words.every((word) => node.text.includes(word)));
}

function search() {
  const query = input.value.trim().toLowerCase();
  for (const node of nodes) {
    node.element.hidden = Boolean(query);
    node.element.open = !query && node.open;
    node.element.classList.remove("hit");
  }
  found.value = "";
  if (!query) return;
  const hits = matches(query);
  for (const { element } of hits) {
    element.classList.add("hit");
    element.hidden = false;
    element.open = !element.classList.contains("group");
    for (const inner of element.querySelectorAll(".node")) inner.hidden = false;
    for (let outer = element; (outer = outer.parentElement.closest(".node")); ) {
      outer.hidden = false;
      outer.open = true;
    }
  }
  found.value = hits.length === 1 ? "1 match" : `${hits.length || "No"} matches`;
}

function searchAddress() {
  input.value = new URLSearchParams(location.hash.slice(1).replaceAll("+", "%2B")).get("q") ?? "";
  search();
}

input.addEventListener("input", () => {
  search();
  history.replaceState(null, "", input.value ? `#q=${encodeURIComponent(input.value)}` : "#");
});
for (const [id, open] of [["expand", true], ["collapse", false]]) {
  document.getElementById(id).addEventListener("click", () => {
    for (const node of nodes) node.element.open = open;
  });
}
window.addEventListener("hashchange", searchAddress);
searchAddress();
