// A double click presses a button once. The next page can be there before the second click, with another row's button
// under the pointer, so the last click is remembered from page to page.
const DOUBLE_CLICK = { milliseconds: 500, pixels: 4 };

function isSecondClick({ detail, screenX, screenY }) {
  const last = JSON.parse(sessionStorage.getItem("last-click"));
  if (!last) return false;
  const isSoon = detail > 1 || Date.now() - last.time < DOUBLE_CLICK.milliseconds;
  return isSoon && Math.hypot(screenX - last.screenX, screenY - last.screenY) <= DOUBLE_CLICK.pixels;
}

document.addEventListener("click", (event) => {
  const { detail, screenX, screenY, target } = event;
  if (!detail || !target.closest("button")?.form) return; // A key press has no detail.
  if (isSecondClick(event)) return event.preventDefault();
  sessionStorage.setItem("last-click", JSON.stringify({ time: Date.now(), screenX, screenY }));
});

document.addEventListener("input", () => sessionStorage.removeItem("last-click"));
