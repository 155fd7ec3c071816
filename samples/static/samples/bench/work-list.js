// The tests that Weigh in offers, the first of which is in hand. The order changes only when the
// technician changes it, so that someone who types ahead can rely on the list that they see.
//
// Each of `state.samples` is a sample with one of its tests, or with none where its first can makes one.

import { enter, follow, hasTypedAhead, nextCan, say, state, stop } from "./desk.js";
import { chosen } from "./mending.js";
import { button, byId, element, setup, write } from "./page.js";
import { hasErrand } from "./place.js";
import { ask, Refusal, save } from "./server.js";

const LISTED = 8;
const USUAL_KIND = "moisture";
const dialog = byId("new-sample");
const form = dialog.querySelector("form");

let twins = ""; // the near twins that the form has pointed out
let offered = setup.samples; // as the page came, less those weighed in since

export const inHand = () => state.samples[0];
const keyOf = ({ id, test }) => test ?? `#${id}`;
const kindOf = (sample) => sample?.kind ?? USUAL_KIND;
export const isSame = (one, other) => Boolean(one && other) && keyOf(one) === keyOf(other);
// What version 0.1.0 kept in the browser names no test, and counts the sample's cans as `tests`.
export const cansOf = (sample) => sample.cans ?? sample.tests;
export const namesOf = (sample) => ({ sample: sample.id, test: sample.test, kind: sample.kind });

export function freshList() {
  return { samples: [...offered], filter: setup.filter, reordered: false, skipped: [], last: null };
}

// One that does not wait was in hand only by choice, and must not come round again unasked.
export function putFirst(sample) {
  const others = state.samples.filter((other) => !isSame(other, sample) && other.waits !== false);
  state.samples = [{ ...sample, picked: true }, ...others];
}

function shift() {
  const left = state.samples.shift();
  if (!state.samples.length) follow({ act: "refill" });
  else if (kindOf(inHand()) !== kindOf(left)) follow({ act: "announce" });
}

// After a can. A test that takes several stays in hand.
export function moveOn(now) {
  offered = offered.filter((other) => !isSame(other, inHand()));
  state.last = state.samples[0] = { ...inHand(), ...now, waits: false, picked: true };
  if (!inHand().stays) shift();
}

export function skip() {
  state.reordered = true;
  state.skipped.push(keyOf(inHand()));
  shift();
}

// Nobody saw the test in hand when they typed what follows, unless that begins by choosing one.
function pointOut(words, before = "") {
  const next = state.queue.slice(1).find((token) => token.text)?.text ?? state.draft;
  if (next && !next.startsWith("#")) stop(words);
  else say(`${before} ${words}`.trim(), "warning");
}

const titleOf = ({ title, test }) => (test === null ? `${title}, not ordered` : title);
const nextWords = () => `Next is ${inHand().project} ${inHand().label}: ${titleOf(inHand())}.`;
const askWhich = (choices) => (state.entry = { step: "test", taken: [], choices });

// After a sample's label. A kind that the list keeps to, or else the last can's, is the one expected.
export function takeScanned({ sample, choices, sure }) {
  const expected = state.filter?.kind ?? kindOf(state.last);
  const unexpected = sample.kind !== expected;
  putFirst(sample);
  nextCan();
  if (!sure || (unexpected && sample.hasOthers)) {
    if (hasTypedAhead()) return stop(`${sample.label} has a choice of tests. If you carry on, this is for: ${titleOf(sample)}.`);
    askWhich(choices);
    say("Choose the test first.", "warning");
  } else if (sample.test === null) pointOut(`${sample.label} has no open ${sample.kind} test. A can makes one.`);
  else if (unexpected) pointOut(nextWords());
}

async function offerOtherTests() {
  const { choices } = await ask("sample", { sample: inHand().id, kind: state.filter?.kind });
  askWhich(choices);
}

export const starKey = () => (inHand()?.hasOthers ? ["Another test of this sample", offerOtherTests] : ["New sample", askForSample]);

const testChoices = () =>
  state.entry.choices.map((sample) => ({
    sample,
    label: [titleOf(sample), sample.state, sample.urgency].filter(Boolean).join(" · "),
  }));

function leaveForNewSample() {
  askForSample();
  nextCan();
}

export const testStep = {
  prompt: () => `Which test of ${inHand().label}? A number`,
  choices: testChoices,
  keys: () => ({ "*": ["New sample", leaveForNewSample], "-": ["Cancel", nextCan] }),
  text(token) {
    putFirst(chosen(token, testChoices()).sample);
    nextCan();
  },
};

function turnToList() {
  Object.assign(state, freshList(), { reordered: setup.chosen !== null });
  if (isSame(inHand(), setup.found?.sample)) {
    putFirst(inHand());
    if (!setup.found.sure) askWhich(setup.found.choices);
  }
  // A reload must not offer the same test once more.
  const address = new URL(location);
  for (const name of ["sample", "test"]) address.searchParams.delete(name);
  history.replaceState(null, "", address);
}

export function listErrand() {
  const isOther = JSON.stringify(state.filter) !== JSON.stringify(setup.filter);
  return (isOther || setup.chosen !== null) && turnToList;
}

// The tests that wait now, in the order that the technician gave them. Skipped ones come last.
export function renewList() {
  const isHeld = ({ picked, closed }, index) => (picked && !closed) || (!index && state.entry.step !== "can");
  const held = state.samples.filter(isHeld);
  const others = offered.filter((sample) => !held.some((other) => isSame(other, sample)));
  const places = new Map(state.samples.map((sample, index) => [keyOf(sample), index]));
  const placeOf = (key) => (state.skipped.includes(key) ? places.size + 1 : (places.get(key) ?? places.size));
  if (state.reordered) others.sort((one, other) => placeOf(keyOf(one)) - placeOf(keyOf(other)));
  state.samples = [...held, ...others];
}

function showLength() {
  write("new-length", form.elements.project.selectedOptions[0].dataset.length);
}

function showDialog(fields, error = "") {
  for (const [name, value] of Object.entries(fields)) form.elements[name].value = value;
  if (form.elements.project.selectedIndex < 0) form.elements.project.value = "";
  showLength();
  write("new-sample-error", error);
  byId("new-sample-error").hidden = !error;
  dialog.showModal();
}

function askForSample() {
  if (hasTypedAhead()) throw new Refusal({ message: "The new sample's form had not opened yet." });
  twins = "";
  const like = state.last ?? inHand();
  const project = like?.projectId ?? setup.filter.project ?? "";
  showDialog({ project, boring_name: like?.boring ?? "", reference: "", depth: "" });
}

form.elements.project.addEventListener("change", showLength);
byId("new-sample-cancel").addEventListener("click", () => dialog.close());
form.addEventListener("submit", (event) => {
  event.preventDefault();
  const fields = Object.fromEntries(new FormData(form));
  dialog.close();
  byId("entry").focus();
  enter({ act: "newSample", words: `new sample ${fields.reference}`, fields, twins });
});

export const listActs = {
  async refill() {
    const { samples } = await ask("work-list", setup.filter);
    Object.assign(state, { samples, reordered: false, skipped: [] });
    if (samples.length) pointOut(`That was the end of the list. ${nextWords()}`, state.said?.text);
  },
  announce: () => pointOut(nextWords(), state.said?.text),
  async choose({ id, test }) {
    putFirst((await ask("sample", { sample: id, test })).sample);
  },
  async newSample(token) {
    try {
      const { sample } = await save("new-sample", token, { ...token.fields, twins: token.twins });
      putFirst(sample);
      say(`Made ${sample.label}.`, "success");
    } catch (error) {
      twins = error.field === "twin" ? error.message : "";
      if (twins) error.message += " If it is really another one, make it again.";
      if (error instanceof Refusal) showDialog(token.fields, error.message);
      throw error;
    }
  },
};

// The test's name, and how pressing it is.
export function testWords(sample) {
  const mark = element("span", { className: sample.pressing ? "flag warning" : "state" }, sample.urgency);
  return [titleOf(sample) ?? "", ...(sample.urgency ? [" ", mark] : [])];
}

function row(sample) {
  const choose = () => enter({ act: "choose", words: sample.label, id: sample.id, test: sample.test });
  const disabled = state.entry.step !== "can" || hasErrand();
  const test = element("span", {}, ...testWords(sample));
  const texts = [sample.project, sample.depth, test, sample.returned ? `Repeat: ${sample.returned}` : sample.description];
  const cells = [button(choose, { className: "link", disabled }, sample.label), ...texts];
  return element("tr", {}, ...cells.map((cell, index) => element("td", { className: index === 2 ? "num" : "" }, cell)));
}

// `isOffered` is false where the can decides the sample.
export function drawList(isOffered) {
  const next = (hasErrand() ? offered : state.samples.slice(1)).slice(0, LISTED);
  byId("next").hidden = !next.length || !isOffered;
  byId("none-next").hidden = next.length > 0 || !isOffered;
  byId("next-rows").replaceChildren(...next.map(row));
}
