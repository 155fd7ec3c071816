// Draws the state. The one input never moves in the document, so no keystroke can fall between fields.

import { button, byId, element, write } from "./page.js";

const cell = (className, ...children) => element("td", { className }, ...children);
const drawn = new Map();

// Rebuilding unchanged controls would take the cursor out of them.
export function redraw(id, data, build) {
  const signature = JSON.stringify(data);
  if (drawn.get(id) === signature) return;
  drawn.set(id, signature);
  byId(id).replaceChildren(...build());
}

function drawSlots({ state, step, slots, trouble }) {
  // While entries wait, the page cannot know what the next one will be.
  const blind = Boolean(state.stopped || trouble);
  const at = (!blind && step.slot) || "all";
  byId("live").dataset.at = at;
  write("prompt", blind ? "Next entry" : (step.prompt?.() ?? slots[step.slot].label));
  byId("entry").inputMode = step.takesMass && !blind ? "decimal" : "text";
  byId("entry").setAttribute("aria-invalid", Boolean(state.wary));
  for (const slot of document.querySelectorAll("[data-slot]")) {
    const shown = slots[slot.dataset.slot];
    slot.hidden = !shown || at === "all" || at === slot.dataset.slot;
    slot.firstElementChild.textContent = shown?.label ?? "";
    slot.lastElementChild.textContent = shown?.value ?? "";
  }
  for (const select of document.querySelectorAll("[data-between-cans]")) {
    select.disabled = state.queue.length > 0 || state.entry.step !== "can";
  }
}

function chip(token, index, { wordsOf, actions }) {
  if (token.text === undefined) return element("kbd", {}, wordsOf(token));
  const oninput = ({ target }) => {
    Object.assign(token, { text: target.value, serial: false });
    actions.keep();
  };
  return element("input", { value: wordsOf(token), ariaLabel: `Unsaved entry ${index + 1}`, oninput });
}

function drawUnsaved(view) {
  const { state, trouble, wordsOf } = view;
  const typed = (tokens) => tokens.filter((token) => !token.follows);
  byId("waiting").hidden = !state.queue.length || Boolean(state.stopped);
  write("waiting-entries", typed([...state.entry.taken, ...state.queue]).map(wordsOf).join(" · "));
  write("trouble", trouble?.message ?? "");
  byId("sign-in").hidden = trouble?.status !== 401;

  byId("stopped").hidden = !state.stopped;
  write("stopped-why", state.stopped);
  const [taken, held] = state.stopped ? [typed(state.entry.taken), typed(state.queue)] : [[], []];
  redraw("stopped-entries", [...taken, ...held].map(({ key }) => key), () => [
    ...taken.map((token) => element("b", {}, wordsOf(token))),
    ...held.map((token, index) => chip(token, index, view)),
  ]);
}

function drawAside({ state, actions }) {
  const dismiss = (index) => {
    state.aside.splice(index, 1);
    actions.changed();
  };
  const line = ({ typed, why, again }, index) => {
    const resend = () => {
      state.aside.splice(index, 1);
      actions.enter(again.token);
    };
    const buttons = [again && button(resend, {}, again.label), button(() => dismiss(index), {}, "Dismiss")];
    const words = element("p", {}, element("b", {}, typed), ` ${why}`);
    return element("li", {}, words, element("div", { className: "actions" }, ...buttons.filter(Boolean)));
  };
  byId("aside").hidden = !state.aside.length;
  redraw("aside-entries", state.aside, () => state.aside.map(line));
}

function drawKeys({ state, step, keys, actions }) {
  const keyed = (key, label, fields) => button(() => actions.enter(fields), {}, element("kbd", {}, key), ` ${label}`);
  redraw("keys", keys, () => Object.entries(keys).map(([press, [label]]) => keyed(press, label, { press })));
  const choices = (!state.stopped && step.choices?.()) || [];
  byId("choices").hidden = !choices.length;
  redraw("choices", choices, () =>
    choices.map(({ label, text }, index) => {
      const typed = text ?? `${index + 1}`;
      return element("li", {}, keyed(typed, label, { text: typed }));
    }),
  );
}

function logRow(test) {
  const flags = test.flags.map(({ name, severity }) => element("span", { className: `flag ${severity}` }, name));
  const title = element("span", { className: "muted" }, test.title ?? "");
  const cells = [cell("", test.can), cell("", test.label, " ", title), cell("num", test.weighings.at(-1)?.mass ?? "")];
  return element("tr", { className: test.stage }, ...cells, cell("num", test.w), cell("", ...flags));
}

const hint = byId("shown").firstElementChild;

export function draw(view) {
  const { said, shown, log } = view.state;
  drawSlots(view);
  drawUnsaved(view);
  drawAside(view);
  drawKeys(view);
  write("said", said?.text ?? "");
  // "Saved" must not stand beside an entry that is still on its way.
  byId("said").className = `said ${said?.tone ?? ""} ${view.state.queue.length ? "earlier" : ""}`;
  redraw("shown", shown?.html ?? "", () => [shown ? element("div", { innerHTML: shown.html }) : hint]);
  byId("log").hidden = !log.length;
  redraw("log-rows", log, () => log.map(logRow));
}
