const input = document.querySelector("#filter input");
const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function filter() {
  const words = plain(input.value).split(/\s+/);
  for (const item of document.querySelectorAll("li")) {
    item.hidden = !words.every((word) => plain(item.textContent).includes(word));
  }
  document.getElementById("nothing").hidden = Boolean(document.querySelector("li:not([hidden])"));
}

// The words stand in the address, so that Back and a link to the page bring them again.
input.addEventListener("input", () => {
  history.replaceState(null, "", `#${new URLSearchParams({ words: input.value })}`);
  filter();
});
addEventListener("pageshow", () => {
  input.value = new URLSearchParams(location.hash.slice(1)).get("words") ?? "";
  filter();
});
document.getElementById("filter").hidden = false;
