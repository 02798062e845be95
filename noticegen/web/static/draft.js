// Saves the draft while it is typed, and takes the findings and the preview from the server's answer.
// Without this script, the Save button does the same.
const form = document.getElementById("draft");
const fields = document.getElementById("fields");
const preview = document.getElementById("preview");
const EDITABLE = "input:not([type=hidden], [type=file]), select, textarea";
// The names of the fields that have been typed in since the page last showed an answer of the server.
const edited = new Set();
let timer;
let busy = false;
let unsaved = false;
let leaving = false;
let delayedButton = null;

function showSaveStatus(text) {
  document.getElementById("saving").textContent = text;
}

function fieldNames(root) {
  return [...root.querySelectorAll("[name], [data-fresh], details")].map((one) => one.id || one.name).join();
}

// The server fills in these two fields once a venue is chosen. They show its value, unless they have just been edited.
function keepsItsText({ name }) {
  return edited.has(name) || !["instruments", "products"].includes(name);
}

// The form has other fields now. What is being typed, and the cursor, must stay.
function replaceFields(fresh) {
  const active = document.activeElement;
  for (const old of fields.querySelectorAll(EDITABLE)) {
    const same = fresh.querySelector(`[name="${CSS.escape(old.name)}"]`);
    // A reason for accepting a warning holds only for the figures that it was given for.
    if (same && keepsItsText(old) && same.dataset.warningHash === old.dataset.warningHash) same.value = old.value;
  }
  for (const old of fields.querySelectorAll("details[open]")) {
    fresh.querySelector(`[id="${CSS.escape(old.id)}"]`)?.setAttribute("open", "");
  }
  const { name, value, selectionStart, selectionEnd } = active;
  const hadFocus = fields.contains(active) && name;
  fields.replaceChildren(...fresh.childNodes);
  const candidates = hadFocus ? [...fields.querySelectorAll(`[name="${CSS.escape(name)}"]`)] : [];
  const replacement = candidates.find((one) => one.value === value) ?? candidates[0];
  replacement?.focus({ preventScroll: true });
  if (replacement && typeof selectionStart === "number") replacement.setSelectionRange(selectionStart, selectionEnd);
}

// Shows the server's answer. An element marked data-fresh takes its content from the answer.
function update(page) {
  document.getElementById("verdict").textContent = page.getElementById("verdict").textContent;
  document.getElementById("underlyings").replaceChildren(...page.getElementById("underlyings").childNodes);
  for (const banner of document.querySelectorAll("main > .banner:not(.lasting)")) banner.remove();
  const fresh = page.getElementById("fields");
  if (fieldNames(fresh) !== fieldNames(fields)) return replaceFields(fresh);
  const [old, now] = [fields, fresh].map((root) => [...root.querySelectorAll("[data-fresh], [name]")]);
  old.forEach((one, index) => {
    if ("fresh" in one.dataset) one.replaceChildren(...now[index].childNodes);
    else Object.assign(one, { ariaInvalid: now[index].ariaInvalid, placeholder: now[index].placeholder });
    if (one.type === "hidden" || !keepsItsText(one)) one.value = now[index].value;
  });
  for (const note of fields.querySelectorAll("details:not([open]) .note")) note.closest("details").open = true;
}

async function save() {
  if (busy || !unsaved || leaving) return;
  busy = true;
  unsaved = false;
  const body = new FormData(form);
  body.set("action", "autosave");
  try {
    const response = await fetch(form.getAttribute("action"), { method: "POST", body });
    document.getElementById("expired").hidden = response.status !== 401;
    document.getElementById("stale").hidden = response.status !== 409;
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    // After a new login in another tab, the refusal brings the token for the next attempt.
    if (response.status === 400) form.elements.csrf_token.value = page.querySelector("[name=csrf_token]").value;
    if (!response.ok) throw new Error(response.statusText);
    // An answer to older input could take away a field that has just been filled in.
    if (!unsaved) {
      update(page);
      edited.clear();
      preview.contentWindow.location.reload();
      showSaveStatus("Saved.");
    }
    timer = setTimeout(save);
  } catch {
    unsaved = true;
    showSaveStatus("Not saved.");
    timer = setTimeout(save, 2000);
  }
  busy = false;
  if (delayedButton) form.requestSubmit(delayedButton.isConnected ? delayedButton : form.querySelector(`[value="${delayedButton.value}"]`));
  delayedButton = null;
}

form.addEventListener("input", ({ target }) => {
  if (target.type === "file") {
    const button = document.getElementById("save");
    button.value = `save ${target.name.replace(/:file$/, "")}`;
    return form.requestSubmit(button);
  }
  edited.add(target.name);
  unsaved = true;
  leaving = false;
  showSaveStatus("Saving…");
  clearTimeout(timer);
  timer = setTimeout(save, target.tagName === "SELECT" ? 0 : 350);
});

document.addEventListener("submit", (event) => {
  const question = event.target.dataset.confirm;
  if (question && !confirm(question)) return event.preventDefault();
  if (busy && event.target === form) {
    // The values that are on their way must not arrive after these.
    delayedButton = event.submitter;
    return event.preventDefault();
  }
  leaving = true;
});

addEventListener("beforeunload", (event) => {
  if ((unsaved || busy) && !leaving) event.preventDefault();
});

function isChanged(field) {
  if (field.tagName === "SELECT") return [...field.options].some((option) => option.defaultSelected && !option.selected);
  return field.value !== field.defaultValue;
}

// The form can be used before this script has loaded. Whatever was entered by then is saved too.
for (const field of fields.querySelectorAll("input, select, textarea")) {
  if (isChanged(field)) field.dispatchEvent(new Event("input", { bubbles: true }));
}
