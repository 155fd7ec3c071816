// Small behaviours that any page may ask for with a data attribute.
"use strict";

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-submits]")) target.form.requestSubmit();
  if (target.matches("[data-checks-all]")) {
    for (const box of target.closest("table").querySelectorAll("tbody input[type=checkbox]:enabled")) {
      box.checked = target.checked;
    }
  }
});

// Browsers fill a form in again by position, so in a list that has changed a tick would move to another row.
// A reload, where only Firefox does so, starts afresh. After Back, each row gets its own tick.
const arrival = performance.getEntriesByType("navigation")[0]?.type;
const rowTicks = () =>
  [...document.querySelectorAll("tbody [type=checkbox][name][value]")].filter(({ form }) => form?.autocomplete === "on");
const rowOf = (value) => value.split(":")[0]; // in review, the rest names the result that was shown

if (arrival === "reload") {
  for (const form of document.forms) HTMLFormElement.prototype.reset.call(form); // a button may be named "reset"
  if (history.state) history.replaceState(null, ""); // which would also forget what a refused form sent
}
document.addEventListener("change", () => {
  const ticks = rowTicks().map((box) => [box.value, box.checked]);
  if (ticks.length) history.replaceState({ ticks: Object.fromEntries(ticks) }, "");
});
addEventListener("pageshow", ({ persisted }) => {
  if (persisted || arrival !== "back_forward") return;
  const ticks = history.state?.ticks ?? {};
  const unticked = new Set(Object.keys(ticks).filter((value) => !ticks[value]).map(rowOf));
  for (const box of rowTicks()) box.checked = ticks[box.value] ?? (box.defaultChecked && !unticked.has(rowOf(box.value)));
});

function closeMenus(except) {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.contains(except)) menu.open = false;
  }
}
document.addEventListener("click", ({ target }) => closeMenus(target));
document.addEventListener("keydown", ({ key }) => key === "Escape" && closeMenus(null));

// A double click or a double Enter on a form that saves must not save twice.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.getAttribute("method") !== "post") return;
  if (event.timeStamp - (form.lastSentAt ?? -Infinity) < 1500) event.preventDefault();
  else form.lastSentAt = event.timeStamp;
});

// Where a box serves several buttons, Enter must not press the first of them.
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches("[data-no-enter]")) event.preventDefault();
});

// In a column of readings Enter goes down, and saves from the last row.
document.addEventListener("keydown", (event) => {
  const cell = event.key === "Enter" && event.target.matches("[data-enter-down] input") && event.target.closest("td");
  if (!cell) return;
  const column = [...cell.closest("tbody").querySelectorAll(`td:nth-child(${cell.cellIndex + 1}) input`)];
  const below = column[column.indexOf(event.target) + 1];
  if (!below) return;
  event.preventDefault();
  below.focus();
  below.select();
});

// A page's script may have changed its address since the link was written.
document.addEventListener("click", ({ target }) => {
  const link = target.closest("a[data-returns]");
  if (link) link.search = new URLSearchParams({ next: location.pathname + location.search });
});

// A fold that someone has shut stays shut on this computer.
for (const fold of document.querySelectorAll("details[data-remembered]")) {
  const key = `labsys.shut.${fold.dataset.remembered}`;
  try {
    if (localStorage.getItem(key)) fold.open = false;
    fold.addEventListener("toggle", () => (fold.open ? localStorage.removeItem(key) : localStorage.setItem(key, "1")));
  } catch {
    // The browser keeps nothing for this site, so the fold starts open.
  }
}

// A decision in one part of the review queue must not disturb the ticks of the others.
document.addEventListener("formdata", ({ target, formData }) => {
  if (!target.matches("[data-keeps-ticks]")) return;
  const values = (selector) => [...document.querySelectorAll(selector)].map((box) => box.value).join(" ");
  formData.set("ticked", values("[data-keeps-ticks] [name=seen]:checked"));
  formData.set("unticked", values("[data-keeps-ticks=clean] [name=seen]:not(:checked)"));
});
