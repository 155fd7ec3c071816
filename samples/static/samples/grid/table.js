// The grid's rows and cells. It knows nothing of soil, keys or the server.

import { tickBox } from "./ticks.js";

const element = (tag, properties = {}) => Object.assign(document.createElement(tag), properties);
const SPARE_ROWS = 1;
const LEAST_ROWS = 10;

export class Table {
  constructor(form) {
    this.form = form;
    this.body = form.querySelector("tbody");
    this.heads = [...form.querySelectorAll("th[data-column]")];
    this.outputs = [...form.querySelectorAll("th[data-output]")];
    this.names = this.heads.map((head) => head.dataset.column);
    this.tickNames = this.#namesOf((head) => head.dataset.kind === "box");
    this.asideNames = this.#namesOf((head) => "aside" in head.dataset);
    this.mostRows = Number(form.dataset.mostRows);
    this.grow(LEAST_ROWS);
  }

  get rows() {
    return [...this.body.rows];
  }

  get shownNames() {
    return this.#namesOf((head) => !head.hidden);
  }

  #namesOf(chosen) {
    return this.heads.filter(chosen).map((head) => head.dataset.column);
  }

  // The columns that Tab runs through from this one.
  runFrom(name) {
    return this.shownNames.filter((each) => this.asideNames.includes(name) || !this.asideNames.includes(each));
  }

  #cellUnder(head, row, className) {
    const cell = row.insertCell();
    Object.assign(cell, { className, hidden: head.hidden });
    for (const name of ["group", "purposes"]) if (head.dataset[name]) cell.dataset[name] = head.dataset[name];
    return cell;
  }

  grow(count) {
    while (this.body.rows.length < Math.min(count, this.mostRows)) {
      const row = this.body.insertRow();
      const number = this.body.rows.length;
      row.append(element("th", { className: "num", scope: "row", textContent: number }));
      row.inputs = {};
      row.outputs = {};
      for (const head of this.heads) {
        const { column, kind, blank } = head.dataset;
        const inputMode = kind === "figure" ? "decimal" : "text";
        const tag = kind === "prose" ? "textarea" : "input";
        const input = kind === "box" ? tickBox(blank) : element(tag, { spellcheck: false, inputMode });
        if (document.getElementById(`offered-${column}`)) input.setAttribute("list", `offered-${column}`);
        input.dataset.cell = column;
        input.setAttribute("aria-label", `${head.firstElementChild.textContent}, row ${number}`);
        this.#cellUnder(head, row, `cell ${kind}`).append(input);
        row.inputs[column] = input;
      }
      for (const head of this.outputs) {
        row.outputs[head.dataset.output] = this.#cellUnder(head, row, head.className);
      }
    }
  }

  // Grows to reach the row. Null outside the grid.
  input(index, name) {
    this.grow(index + 1);
    return this.body.rows[index]?.inputs[name] ?? null;
  }

  // Typing then replaces what the cell holds. False outside the grid.
  focus(index, name) {
    const input = index >= 0 && name ? this.input(index, name) : null;
    input?.focus();
    input?.select();
    return Boolean(input);
  }

  placeOf(input) {
    return { index: input.closest("tr").sectionRowIndex, name: input.dataset.cell };
  }

  valuesOf(row) {
    return Object.fromEntries(this.names.map((name) => [name, row.inputs[name].value]).filter(([, text]) => text));
  }

  isBlank(row) {
    return this.names.every((name) => !row.inputs[name].value);
  }

  // Up to the last row that holds anything.
  values() {
    const rows = this.rows.map((row) => this.valuesOf(row));
    return rows.slice(0, rows.findLastIndex((row) => Object.keys(row).length) + 1);
  }

  setValues(values) {
    this.grow(values.length + SPARE_ROWS);
    this.rows.forEach((row, index) => {
      for (const name of this.names) {
        const text = values[index]?.[name] ?? "";
        if (row.inputs[name].value === text) continue;
        row.inputs[name].value = text;
        delete row.inputs[name].dataset.continued;
        row.classList.add("stale");
      }
    });
  }

  // The server's answer for each row. Its cells are HTML that the server has escaped.
  show(answers) {
    this.rows.forEach((row, index) => {
      const { wrong = [], hints = {}, cells = {} } = answers[index] ?? {};
      row.classList.remove("stale");
      for (const [name, input] of Object.entries(row.inputs)) {
        input.ariaInvalid = wrong.includes(name) ? "true" : null;
        if (!row.offersNext) input.placeholder = hints[name] ?? "";
      }
      for (const [name, cell] of Object.entries(row.outputs)) {
        const html = cells[name] ?? "";
        if (cell.shown !== html) cell.innerHTML = html && `<div>${html}</div>`;
        cell.shown = html;
      }
    });
  }

  // Whether it belongs only to sheets of another purpose than the chosen one.
  isForeign(part) {
    const { purposes } = part.dataset;
    return Boolean(purposes) && !purposes.split(" ").includes(this.form.elements.purpose.value);
  }

  // An optional group or a foreign column that holds anything stays in sight, because it is sent with the rest.
  showGroups() {
    const folded = new Set();
    for (const box of this.form.querySelectorAll("[data-shows], [data-hides]")) {
      const group = box.dataset.shows ?? box.dataset.hides;
      const parts = [...this.form.querySelectorAll(`[data-group=${group}]`)];
      const filled = parts.some((part) => part.querySelector("input:not([type=checkbox])")?.value);
      if (box.dataset.shows && filled) box.checked = true;
      if (!filled && box.checked !== Boolean(box.dataset.shows)) folded.add(group);
    }
    const inUse = new Set(this.values().flatMap(Object.keys));
    for (const part of this.form.querySelectorAll("[data-group], [data-purposes]")) {
      const column = part.dataset.column ?? part.firstElementChild?.dataset.cell;
      const hidden = folded.has(part.dataset.group) || (this.isForeign(part) && !inUse.has(column));
      if (part.hidden !== hidden) part.hidden = hidden;
    }
  }
}
