// Shows the progress while the server sends.
async function follow() {
  try {
    const response = await fetch(location.href);
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    if (!page.querySelector("[data-running]")) return location.reload();
    for (const id of ["progress", "recipients"]) {
      document.getElementById(id).replaceChildren(...page.getElementById(id).childNodes);
    }
  } catch {
    // The server is out of reach just now. The next round asks again.
  }
  setTimeout(follow, 700);
}

if (document.querySelector("[data-running]")) setTimeout(follow, 300);
