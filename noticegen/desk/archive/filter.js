const filter = document.getElementById("filter");
const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

filter.hidden = false;
filter.addEventListener("input", ({ target }) => {
  const words = plain(target.value).split(/\s+/);
  for (const item of document.querySelectorAll("li")) {
    item.hidden = !words.every((word) => plain(item.textContent).includes(word));
  }
});
