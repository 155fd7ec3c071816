// Cells that are ticked. To the rest of the grid they hold text like any other: blank while they follow their default.

const YES = /^\s*(y|yes|x|1|true)\s*$/i;

// `blank` is what a blank stands for: "on", "off", or "above" for whatever the row above has.
export function tickBox(blank) {
  const box = Object.assign(document.createElement("input"), { type: "checkbox", whenBlank: blank === "on" });
  let text = "";
  Object.defineProperty(box, "value", { get: () => text, set: (given) => (text = given) });
  box.dataset.blank = blank;
  box.addEventListener("input", () => setTick(box, box.checked));
  return box;
}

function setTick(box, on) {
  box.value = on === box.whenBlank ? "" : on ? "yes" : "no";
}

export function showTicks(table) {
  const above = {};
  for (const row of table.rows) {
    row.classList.toggle("blank", table.isBlank(row));
    for (const name of table.tickNames) {
      const box = row.inputs[name];
      if (box.dataset.blank === "above") box.whenBlank = above[name] ?? false;
      above[name] = box.checked = box.value ? YES.test(box.value) : box.whenBlank;
    }
  }
  const typed = table.rows.filter((row) => !table.isBlank(row));
  for (const all of table.form.querySelectorAll("[data-ticks]")) {
    const boxes = (typed.length ? typed : table.rows).map((row) => row.inputs[all.dataset.ticks]);
    all.checked = boxes.every((box) => box.checked);
    all.disabled = !typed.length;
  }
}

// Every row that holds a sample.
export function tickColumn(table, name, on) {
  let first = true;
  for (const row of table.rows) {
    const box = row.inputs[name];
    if (box.dataset.blank === "above") box.whenBlank = !first && on;
    if (table.isBlank(row)) continue;
    setTick(box, on);
    first = false;
  }
}
