// Starts a rewording when the drafter clicks a paragraph of the preview, or presses Enter on it.
// The server checks and applies it. Without this script, the form's own button adds an empty one.
const frame = document.getElementById("preview");
const BLOCKS = "h1, h2, h3, h4, h5, h6, p, li, th, td";
const STYLE = "main [tabindex]:is(:hover, :focus) { outline: 2px solid #1d74b8; outline-offset: 1px; cursor: text; }";

function oneLine(text) {
  return text.replace(/\s+/g, " ").trim();
}

// Formulas cannot be reworded, so a paragraph that has some gives its longest run of text between them.
function wordsOf(block) {
  const copy = block.cloneNode(true);
  for (const other of copy.querySelectorAll(".call, ul, ol")) other.remove();
  for (const formula of copy.querySelectorAll(".math")) formula.replaceWith("\0");
  return copy.textContent.split("\0").map(oneLine).sort((a, b) => b.length - a.length)[0];
}

// The draft's next saving brings the proper fields in the place of these.
function addRewording(words) {
  const rows = document.querySelector('[name="reword:rows"]');
  rows.value = Number(rows.value) + 1;
  const [from, to] = ["from", "to"].map((key) =>
    Object.assign(document.createElement("textarea"), { name: `reword[${rows.value}].${key}`, value: words }),
  );
  from.hidden = true;
  rows.parentNode.lastElementChild.before(from, to);
  to.dispatchEvent(new Event("input", { bubbles: true }));
  return to;
}

function edit(block) {
  const words = wordsOf(block);
  const newTexts = [...document.querySelectorAll('textarea[name^="reword["][name$=".to"]')];
  const field = newTexts.find(({ value }) => oneLine(value) && words.includes(oneLine(value))) ?? addRewording(words);
  field.focus();
  field.scrollIntoView({ block: "center" });
}

function offerRewording() {
  const page = frame.contentDocument;
  if (!page.querySelector("main")) return; // There is no notice to show yet.
  page.head.append(Object.assign(page.createElement("style"), { textContent: STYLE }));
  for (const block of page.querySelectorAll(`main :is(${BLOCKS})`)) {
    if (block.closest(".series") || block.querySelector("p") || !wordsOf(block)) continue;
    Object.assign(block, { tabIndex: 0, title: "Click, or press Enter, to reword this" });
    block.onclick = block.onkeydown = (event) => {
      if (event.type === "keydown" && event.key !== "Enter") return;
      event.preventDefault();
      event.stopPropagation();
      edit(block);
    };
  }
}

frame.addEventListener("load", offerRewording);
if (frame.contentDocument.readyState === "complete") offerRewording();
