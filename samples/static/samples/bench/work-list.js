// The tests that Weigh in offers, the first of which is in hand. The order changes only when the
// technician changes it, so that someone who types ahead can rely on the list that they see.
//
// Each of `state.samples` is a sample with one of its tests, or with none where its first can makes one.

import { enter, follow, hasTypedAhead, isIdle, nextCan, say, state, stop } from "./desk.js";
import { chosen } from "./mending.js";
import { button, byId, element, setup, write } from "./page.js";
import { hasErrand } from "./place.js";
import { redraw } from "./screen.js";
import { ask, Refusal, save } from "./server.js";
import { setting } from "./settings.js";

const LISTED = 8;
const LOOK_AGAIN_MS = 60000;
const USUAL_KIND = "moisture";
const dialog = byId("new-sample");
const form = dialog.querySelector("form");

let twins = ""; // the near twins that the form has pointed out
let offered = setup.samples; // as the server last listed them, less those weighed in since
let started = setup.started; // those that have cans and take more
let wanted = setup.found?.sample; // the one that the address names, until it has had its only can
let savedHere; // the last that took a can since the page opened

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
  const before = inHand();
  const last = (state.last = state.samples[0] = { ...before, ...now, waits: false, picked: true });
  offered = offered.filter((other) => !isSame(other, before) && !isSame(other, last));
  savedHere = last;
  if (isSame(wanted, before)) wanted = last.stays && last;
  if (!last.stays) return shift();
  if (!last.closed) started = [...started.filter((other) => !isSame(other, last)), last];
}

// What the server says of a test goes to wherever the page holds it.
export function noteSoFar(test, soFar) {
  const renewed = (sample) => (sample?.test === test ? { ...sample, soFar } : sample);
  Object.assign(state, { samples: state.samples.map(renewed), last: renewed(state.last) });
  started = started.map(renewed);
}

async function markNotRolled(token) {
  const taken_back = Boolean(inHand().soFar?.nonPlastic);
  const { sample } = await save("not-rolled", token, { ...namesOf(inHand()), taken_back });
  // The can on show would tell of the test as it was.
  state.shown = null;
  moveOn(sample);
  if (!taken_back) return say(`Saved: ${sample.label} could not be rolled.`, "success");
  if (!sample.cans) started = started.filter((other) => !isSame(other, sample));
  inHand().waits = sample.waits;
  say(`Taken back: ${sample.label} is no longer recorded as non-plastic.`, "success");
}

export function notRolledKey() {
  if (inHand()?.kind !== "limits" || inHand().closed) return null;
  const stated = inHand().soFar?.nonPlastic;
  return [stated ? `Take back “${stated}”` : "Could not be rolled", markNotRolled];
}

// After a can of the last test was voided.
export function takeBack() {
  const cans = cansOf(state.last) - 1;
  started = started.filter((other) => cans || !isSame(other, state.last));
  started = started.map((other) => (isSame(other, state.last) ? { ...other, cans } : other));
  putFirst({ ...state.last, cans, waits: !cans });
  state.last = null;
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

export const starKey = () =>
  inHand()?.hasOthers ? [`Another test of ${inHand().label}`, offerOtherTests] : ["New sample", askForSample];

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

// A can that was left unfinished may have been saved since the page opened. If its test takes more,
// that stays in hand, unless the address names another.
function turnToList() {
  const staying = isSame(inHand(), savedHere) && !inHand().closed && inHand();
  const first = wanted || staying;
  Object.assign(state, freshList(), { reordered: setup.chosen !== null });
  if (first) putFirst(first);
  if (isSame(first, staying)) state.last = staying;
  else if (wanted && !setup.found.sure) askWhich(setup.found.choices);
  else if (staying) say(`${state.said?.text ?? ""} ${nextWords()}`.trim(), state.said?.tone === "error" ? "error" : "warning");
  // A reload must not offer the same test once more.
  const address = new URL(location);
  for (const name of ["sample", "test"]) address.searchParams.delete(name);
  history.replaceState(null, "", address);
}

export function listErrand() {
  const isOther = JSON.stringify(state.filter) !== JSON.stringify(setup.filter);
  return (isOther || setup.chosen !== null) && turnToList;
}

// What has become pressing since the list was drawn up; or, if that has run out, whatever waits.
function arrivals() {
  const seen = new Map(state.samples.map((sample) => [keyOf(sample), sample.urgency]));
  const unskipped = offered.filter((sample) => !state.skipped.includes(keyOf(sample)));
  if (!inHand()) return unskipped;
  // The list has a limit, so those beyond its last known test may have waited all along.
  const end = unskipped.findLastIndex((sample) => seen.has(keyOf(sample)));
  return unskipped.filter(
    (sample, index) => sample.pressing && seen.get(keyOf(sample)) !== sample.urgency && (end < 0 || index <= end),
  );
}

function takeArrivals() {
  const first = arrivals();
  const rest = state.samples.filter((sample) => sample.waits !== false && !first.some((each) => isSame(each, sample)));
  Object.assign(state, { samples: [...first, ...rest.map((sample) => ({ ...sample, picked: false }))], reordered: true });
  if (inHand()) pointOut(nextWords());
}

// The list stays as it is: what has arrived is only pointed out.
async function lookAgain() {
  if (document.hidden || byId("desk").hidden || !isIdle()) return;
  const before = offered;
  const answer = await ask("work-list", setup.filter).catch(() => null);
  if (!answer || offered !== before || !isIdle()) return;
  offered = answer.samples;
  drawArrivals();
}

setInterval(lookAgain, LOOK_AGAIN_MS);
document.addEventListener("visibilitychange", lookAgain);

async function fetchList() {
  offered = (await ask("work-list", setup.filter)).samples;
  Object.assign(state, { samples: [...offered], reordered: false, skipped: [] });
}

// For a can that came with no test in hand. Its sample may have been logged since.
export async function whyNoTest() {
  await fetchList();
  if (!inHand()) return "No sample is waiting. Scan one, or press * to make one.";
  return `More tests wait now. ${nextWords()} If this can is for it, press Enter, or Carry on if that is offered.`;
}

// The tests that wait now, in the order that the technician gave them. Newly pressing ones lead, and skipped ones come last.
export function renewList() {
  const [before, arrived] = [inHand(), inHand() ? arrivals() : []];
  const isHeld = ({ picked, closed }, index) => (picked && !closed) || (!index && state.entry.step !== "can");
  for (const { test, soFar } of [...offered, ...started]) noteSoFar(test, soFar);
  const held = state.samples.filter(isHeld);
  const others = offered.filter((sample) => !held.some((other) => isSame(other, sample)));
  const places = new Map(state.samples.map((sample, index) => [keyOf(sample), index]));
  for (const sample of arrived) places.set(keyOf(sample), -1);
  const placeOf = (key) => (state.skipped.includes(key) ? places.size + 1 : (places.get(key) ?? places.size));
  if (state.reordered) others.sort((one, other) => placeOf(keyOf(one)) - placeOf(keyOf(other)));
  state.samples = [...held, ...others];
  if (arrived.includes(inHand()) && !isSame(inHand(), before)) say(nextWords(), "warning");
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
    await fetchList();
    if (inHand()) pointOut(`That was the end of the list. ${nextWords()}`, state.said?.text);
  },
  takeArrivals,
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

const isBusy = () => state.entry.step !== "can" || hasErrand();

function row(sample, words) {
  const choose = () => enter({ act: "choose", words: sample.label, id: sample.id, test: sample.test });
  const test = element("span", {}, ...testWords(sample));
  const texts = [sample.project, sample.depth, test, words];
  const cells = [button(choose, { className: "link", disabled: isBusy() }, sample.label), ...texts];
  return element("tr", {}, ...cells.map((cell, index) => element("td", { className: index === 2 ? "num" : "" }, cell)));
}

const nextRow = (sample) => row(sample, sample.returned ? `Repeat: ${sample.returned}` : sample.description);

function startedRow(sample) {
  const { nonPlastic, lacks } = sample.soFar ?? {};
  const has = [`${sample.cans} can${sample.cans === 1 ? "" : "s"}`, nonPlastic].filter(Boolean).join(", ");
  return row(sample, element("span", {}, has, " ", lacks ? element("span", { className: "flag warning" }, lacks) : ""));
}

function drawArrivals() {
  const arrived = hasErrand() || setting("pass") === "wets" ? [] : arrivals();
  const [first, disabled] = [arrived[0], isBusy() || !isIdle()];
  byId("arrived").hidden = !first;
  redraw("arrived", [first, arrived.length, disabled], () => {
    if (!first) return [];
    const test = [titleOf(first), first.urgency].filter(Boolean).join(", ");
    const more = arrived.length > 1 ? `, and ${arrived.length - 1} more` : "";
    const take = () => enter({ act: "takeArrivals", words: first.label });
    return [
      `New work: ${first.project} ${first.label}: ${test}${more}. `,
      button(take, { className: "link", disabled }, more ? "Take them now" : "Take it now"),
    ];
  });
}

// `isOffered` is false where the can decides the sample.
export function drawList(isOffered) {
  const next = (hasErrand() ? offered : state.samples.slice(1)).slice(0, LISTED);
  byId("next").hidden = !next.length || !isOffered;
  byId("none-next").hidden = next.length > 0 || !isOffered;
  byId("next-rows").replaceChildren(...next.map(nextRow));
  const others = started.filter((sample) => !isSame(sample, inHand()));
  byId("started").hidden = !others.length || !isOffered;
  byId("started-rows").replaceChildren(...others.map(startedRow));
  drawArrivals();
}
