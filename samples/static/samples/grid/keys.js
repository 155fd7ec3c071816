// Moving about the grid as in a spreadsheet.

const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const ECHO_MS = 60;

const isText = (input) => input.type !== "checkbox";

// `change(edit)` runs an edit as one step of the undo history. `takeNext(row)` may fill a blank row.
export function listenToKeys(table, { change, undo, takeNext }) {
  const enterMovesRight = table.form.querySelector("[data-enter-right]");
  let runStart = null; // the column where a run of Tabs began, to which Enter returns
  let onEntry = {}; // the row, when the cursor came into its cell
  let typed = false; // the last key wrote in this cell, if only what it already held
  let lineEndedAt = -Infinity; // when Enter followed typing, until the next key
  let editing = false; // the side arrows then move the caret

  const go = (index, name) => table.focus(index, name);

  function noteEntry(input) {
    onEntry = table.valuesOf(input.closest("tr"));
  }

  // Also the cells that typing in this one filled in or moved along.
  function putBack(input) {
    for (const [name, cell] of Object.entries(input.closest("tr").inputs)) {
      if (cell === input || "continued" in cell.dataset) cell.value = onEntry[name] ?? "";
    }
  }

  // After a row's end, cells that were filled in beforehand are passed over.
  function nextRowStart(index) {
    const names = table.runFrom(null);
    if (runStart) return runStart;
    return names.find((name) => !table.input(index + 1, name)?.value) ?? names[0];
  }

  function sideways(index, name, step) {
    const names = table.runFrom(name);
    const beside = names[names.indexOf(name) + step];
    if (beside) return go(index, beside);
    return go(index + step, step > 0 ? names[0] : names.at(-1));
  }

  function enter(input, backwards) {
    const { index, name } = table.placeOf(input);
    const last = name === table.runFrom(name).at(-1);
    if (!backwards) takeNext(input.closest("tr"));
    if (!enterMovesRight.checked) {
      go(index + (backwards ? -1 : 1), (!backwards && runStart) || name);
    } else if (last && !backwards) {
      go(index + 1, nextRowStart(index));
    } else {
      if (!backwards) runStart ??= name;
      sideways(index, name, backwards ? -1 : 1);
      return;
    }
    runStart = null;
  }

  function tab(input, backwards) {
    const { index, name } = table.placeOf(input);
    const atEnd = name === table.runFrom(name).at(-1);
    // Tab leaves the grid at either end of what is typed, so the keyboard is never trapped.
    if (!backwards && atEnd && index >= table.values().length) return false;
    runStart = atEnd && !backwards ? null : (runStart ?? name);
    return sideways(index, name, backwards ? -1 : 1);
  }

  function arrow(input, [down, right]) {
    const { index, name } = table.placeOf(input);
    const edge = right < 0 ? input.selectionEnd === 0 : input.selectionStart === input.value.length;
    if (right && editing && !edge) return false;
    const names = table.shownNames;
    runStart = null;
    go(index + down, names[names.indexOf(name) + right]);
    return true;
  }

  function withControl(input, key) {
    const { index, name } = table.placeOf(input);
    if (key === "d" && index > 0) {
      change(() => (input.value = table.input(index - 1, name).value));
    } else if (key === "delete") {
      change(() => table.setValues(table.values().filter((_, at) => at !== index)));
    } else if (key === "z") {
      undo();
    } else {
      return false;
    }
    if (key !== "d") noteEntry(input);
    input.select();
    return true;
  }

  function handled(event) {
    const { target: input, key, shiftKey } = event;
    if (key !== "Enter") [typed, lineEndedAt] = [false, -Infinity];
    if (event.isComposing || event.altKey) return false;
    if (event.ctrlKey || event.metaKey) return withControl(input, key.toLowerCase());
    if (key === "Tab") return tab(input, shiftKey);
    if (key in ARROWS) return !shiftKey && arrow(input, ARROWS[key]);
    if (key === "Enter") {
      // A balance or scanner may end its line with two Enters, which must not skip a row.
      if (typed) lineEndedAt = event.timeStamp;
      else if (event.timeStamp - lineEndedAt < ECHO_MS) return true;
      typed = false;
      enter(input, shiftKey);
    } else if (!isText(input) && (input.checked ? /^(n|0|delete|backspace)$/i : /^[xy1]$/i).test(key)) {
      input.click();
    } else if (key === "F2") {
      editing = isText(input);
      if (editing) input.setSelectionRange(input.value.length, input.value.length);
    } else if (key === "Escape") {
      change(() => putBack(input));
      input.select();
    } else {
      return false;
    }
    return true;
  }

  table.body.addEventListener("keydown", (event) => handled(event) && event.preventDefault());
  table.body.addEventListener("input", ({ target }) => (typed = isText(target)));
  table.body.addEventListener("focusin", ({ target }) => {
    noteEntry(target);
    typed = false;
    editing = false;
  });
  // The first click takes the whole cell; a second places the caret.
  table.body.addEventListener("mousedown", (event) => {
    const input = event.target.closest("td.cell")?.firstElementChild;
    if (!input) return;
    runStart = null;
    lineEndedAt = -Infinity;
    if (input === document.activeElement) {
      editing = isText(input);
    } else {
      event.preventDefault();
      input.focus();
      input.select();
    }
  });
}
