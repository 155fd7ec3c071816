// A grid page: logging samples or strata, a paper sheet or a set of tares. The server does all the arithmetic.

import { Continuation } from "./continuation.js";
import { Draft, newKey } from "./draft.js";
import { offerEquipment, rememberEquipment } from "./equipment.js";
import { listenToKeys } from "./keys.js";
import { listOtherDrafts } from "./other-drafts.js";
import { isOneText, paste } from "./paste.js";
import { ROW_EDITS } from "./rows.js";
import { download, send } from "./server.js";
import { Table } from "./table.js";
import { showTicks, tickColumn } from "./ticks.js";

const PAUSE_MS = 250;
const UNDO_STEPS = 100;

const form = document.querySelector("[data-grid]");
const status = form.querySelector("[data-status]");
const given = (id) => JSON.parse(document.getElementById(id)?.textContent ?? "null");
const table = new Table(form);
const draft = new Draft(form.dataset.grid);
const continuation = given("continues") && new Continuation(table, given("continues"));
const controls = [...form.querySelectorAll(".line :is(input, select), .options input")];
const nameOf = (control) => control.name || control.dataset.shows || "enter-right";
const enterMovesRight = form.querySelector("[data-enter-right]");
const depthUnit = () => form.querySelector("[data-unit=depth], [data-unit=top_m]")?.textContent;
const stored = given("stored"); // the rows that this grid edits; null where it only adds
const contents = () => JSON.stringify([table.values(), controls.map((control) => control.name && control.value)]);

const history = [];
let untouched = null; // the contents, as they are stored
let cursor = null; // the cell to which a reload returns
let key = newKey();
let settled = []; // the rows before the edit in progress
let edits = 0;
let timer;
let kept = true;
let sending = false;
let attempted = false; // blank fields are marked only once someone has tried to finish

function say(words, kind = "", { untilAnswered = false } = {}) {
  Object.assign(status, { textContent: words, hidden: !words, className: `notice ${kind}`, untilAnswered });
}

function keep() {
  const state = (control) => [nameOf(control), control.type === "checkbox" ? control.checked : control.value];
  const above = Object.fromEntries(controls.map(state));
  const page = { cursor, depthUnit: depthUnit(), query: location.search };
  // What is stored is no draft, or it would hide someone's later changes. Emptying it is one.
  const typed = contents() === untouched ? [] : table.values();
  const rows = stored && !typed.length && contents() !== untouched ? [{}] : typed;
  kept = draft.write({ key, rows, controls: above, ...page });
}

// The quick sheet's units are chosen on the page.
function showUnits() {
  const units = given("units")?.[form.elements.units.value] ?? {};
  for (const unit of form.querySelectorAll("[data-unit]")) {
    unit.textContent = units[unit.dataset.unit] ?? unit.textContent;
  }
}

function warnIfDepthsWereIn(unit) {
  const any = table.values().some((row) => row.depth || row.top_m || row.bottom_m);
  if (!any || !unit || unit === depthUnit()) return;
  say(`The depths were entered in ${unit}, and are now read as ${depthUnit()}. They are not converted.`, "warning");
}

function restore(state) {
  key = state.key;
  for (const control of controls) {
    const value = state.controls[nameOf(control)];
    const offered = !control.options || [...control.options].some((option) => option.value === value);
    if (value !== undefined && offered) control[control.type === "checkbox" ? "checked" : "value"] = value;
  }
  table.setValues(state.rows);
  showUnits();
  say(`${state.fromAnotherGrid ? "Your rows came along" : "These rows were typed earlier in this browser"}, and are not saved.`);
  warnIfDepthsWereIn(state.depthUnit);
}

function showFields(errors) {
  for (const control of controls.filter((control) => control.closest(".field"))) {
    const onRequest = control.closest("[data-if-asked]");
    const error = attempted || control.value || onRequest ? errors[control.name] : "";
    control.ariaInvalid = error ? "true" : null;
    control.parentElement.querySelector(".errorlist")?.remove();
    if (onRequest) onRequest.hidden = !error && !control.value;
    if (error) control.after(Object.assign(document.createElement("p"), { className: "errorlist", textContent: error }));
  }
}

async function check() {
  clearTimeout(timer);
  const asked = edits;
  try {
    const answer = await send(form, { action: "check", rows: JSON.stringify(table.values()) });
    if (asked !== edits) return;
    table.show(answer.rows);
    showFields(answer.fields);
    if (status.untilAnswered) say("");
  } catch (error) {
    if (asked === edits) say(`Not saved. ${error.message}`, "error", { untilAnswered: true });
  }
}

function changed() {
  edits += 1;
  table.showGroups();
  table.grow(table.values().length + 1);
  continuation?.offer();
  showTicks(table);
  keep();
  clearTimeout(timer);
  timer = setTimeout(check, PAUSE_MS);
}

// Ends a step of the undo history.
function settle() {
  const now = table.values();
  if (JSON.stringify(now) !== JSON.stringify(settled)) history.push(settled);
  history.splice(0, history.length - UNDO_STEPS);
  settled = now;
}

function change(edit) {
  settle();
  edit();
  document.activeElement.closest("tr")?.classList.add("stale");
  settle();
  changed();
}

function undo() {
  settle();
  settled = history.pop() ?? settled;
  table.setValues(settled);
  changed();
}

// Whether the row is that of a can or sample which the page offers to list.
const holds = (row, offer) => Object.keys(offer).every((name) => (row[name] ?? "") === offer[name]);

// The first listed row, from `start` on, that holds nothing but its name takes the cursor after that name.
function focusUnfilled(start = 0) {
  const [offers, names] = [given("offered") ?? [], table.shownNames];
  const offerOf = (row) => offers.find((offer) => holds(row, offer) && Object.keys(row).every((name) => name in offer));
  const rows = table.values();
  const index = rows.findIndex((row, at) => at >= start && offerOf(row));
  if (index < 0) table.focus(Math.min(rows.length, table.mostRows - 1), names[0]);
  else table.focus(index, names[names.findLastIndex((name) => name in offerOf(rows[index])) + 1]);
}

function unlisted() {
  const rows = table.values();
  // A test is listed whatever has become of its rows' LL and PL.
  return given("offered").filter(({ limit, ...offer }) => !rows.some((row) => holds(row, offer)));
}

function fill() {
  const [rows, more] = [table.values(), unlisted()];
  change(() => table.setValues([...rows, ...more]));
  focusUnfilled(more.length ? rows.length : 0);
}

function editRow(edit) {
  const rows = table.values();
  if (!(cursor?.index < rows.length)) return say("Click in a row that holds something first.", "warning");
  const place = edit(rows, cursor.index);
  if (rows.length > table.mostRows) return say(`The grid takes ${table.mostRows} rows at most.`, "warning");
  say("");
  change(() => table.setValues(rows));
  table.focus(...place);
}

async function finish(action) {
  if (sending) return;
  sending = attempted = true;
  // Nothing may be typed while the grid is on its way, or it would be forgotten with the rest.
  const focused = document.activeElement;
  table.body.inert = true;
  say("Sending…");
  try {
    const answer = await send(form, { action, key, rows: JSON.stringify(table.values()) });
    if (answer.saved) {
      edits += 1;
      clearTimeout(timer);
      kept = true;
      draft.forget();
      rememberEquipment(form, draft);
      location.assign(answer.saved);
      return;
    }
    if (answer.file) {
      const warnings = download(answer);
      say(`The file is in your downloads. ${warnings}`, warnings ? "warning" : "success");
    } else if (answer.proposed) {
      change(() => table.setValues(answer.proposed));
      say(answer.words, "warning");
    } else {
      if (answer.spent) key = newKey();
      if (answer.version) form.elements.version.value = answer.version;
      keep();
      say(action === "save" ? `Not saved. ${answer.refused}` : answer.refused, "error");
      await check();
    }
  } catch (error) {
    say(action === "save" ? `Not known to be saved. ${error.message}` : error.message, "error");
  }
  sending = table.body.inert = false;
  if (action === "propose") table.focus(0, table.shownNames[0]); // where Ctrl+Z works
  else (form.querySelector("[aria-invalid=true]") ?? focused).focus();
}

listenToKeys(table, {
  change,
  undo,
  takeNext: (row) => row.offersNext && change(() => continuation.take(row)),
});

form.addEventListener("input", ({ target }) => {
  if (target.dataset.cell) {
    continuation?.typed(target);
    target.closest("tr").classList.add("stale");
  } else if (target.dataset.ticks) {
    change(() => tickColumn(table, target.dataset.ticks, target.checked));
  } else if (target.name) {
    for (const row of table.rows) row.classList.add("stale");
  }
  if (!status.untilAnswered) say("");
  if (target === enterMovesRight) draft.enterMovesRight = target.checked;
  if (target.name === "units") {
    const before = depthUnit();
    showUnits();
    warnIfDepthsWereIn(before);
  }
  changed();
});
table.body.addEventListener("focusin", ({ target }) => {
  cursor = table.placeOf(target);
  showTicks(table); // moving down may have added a row
  keep();
});
table.body.addEventListener("focusout", settle);
table.body.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (!/[\t\n\r]/.test(text)) return;
  event.preventDefault();
  const { target } = event;
  const oneLine = () => target.setRangeText(text.trim().replace(/\s+/g, " "), target.selectionStart, target.selectionEnd, "end");
  change(isOneText(target, text) ? oneLine : () => say(paste(table, target, text), "warning"));
});
form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.querySelector("[data-action]").click();
});
form.addEventListener("click", ({ target }) => {
  if (target.matches("[data-action]")) finish(target.dataset.action);
  if (target.matches("[data-fill]")) fill();
  if (target.matches("[data-row]") && !sending) editRow(ROW_EDITS[target.dataset.row]);
  if (target.matches("[data-discard]")) draft.forget();
  if (target.matches("[data-clear]") && !sending) {
    change(() => table.setValues([]));
    table.input(0, table.shownNames[0]).focus();
    say("Cleared. Ctrl+Z brings the rows back.");
  }
});
document.querySelector("[data-carries]")?.addEventListener("submit", () => draft.handOn());
addEventListener("beforeunload", (event) => !kept && table.values().length && event.preventDefault());
addEventListener("pageshow", (event) => event.persisted && location.reload());
addEventListener("online", check);

enterMovesRight.checked = draft.enterMovesRight;
if (stored) {
  table.setValues(stored);
  untouched = contents();
}
const earlier = draft.resume();
if (earlier) restore(earlier);
offerEquipment(form, draft, earlier);
listOtherDrafts(draft, form.querySelector("[data-other-drafts]"));
settled = table.values();
table.showGroups();
continuation?.offer();
showTicks(table);
// A reload must not bring back a row that was removed.
if (form.querySelector("[data-fill='at once']") && earlier?.query !== location.search) {
  fill();
} else {
  if (!table.shownNames.includes(earlier?.cursor?.name)) focusUnfilled();
  else table.focus(earlier.cursor.index, earlier.cursor.name);
  if (settled.length) changed();
}
