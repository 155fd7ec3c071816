// Weigh in: can, Enter, a tare if none is known, any reading, wet mass, Enter, and on to the next test.

import { canList } from "./can-list.js";
import { follow, hasTypedAhead, nextCan, open, rewind, say, showSaved, state, wordsOf } from "./desk.js";
import "./keyboard.js";
import { cancel, chosen, correctKey, mendingSteps, repairKey } from "./mending.js";
import { byId, element, setup, write } from "./page.js";
import { hasErrand } from "./place.js";
import { askReading, putDown, readingAdvice, readingLabel } from "./readings.js";
import { redraw } from "./screen.js";
import { ageOf, ask, balanceOf, massOf, Refusal, save } from "./server.js";
import { setting } from "./settings.js";
import {
  cansOf,
  drawList,
  freshList,
  inHand,
  isSame,
  listActs,
  listErrand,
  moveOn,
  namesOf,
  noteSoFar,
  notRolledKey,
  putFirst,
  renewList,
  skip,
  starKey,
  takeBack,
  takeScanned,
  testStep,
  testWords,
  whyNoTest,
} from "./work-list.js";

const VOID_REASONS = ["The can was emptied before it was weighed out", "The can was dropped"];
const isNet = () => state.entry.tared?.net ?? setting("tares") === "net";

// The test in hand is not as it was offered. It stays in hand, so that no can moves to the next one.
async function noteChange(refusal) {
  if (refusal.field === "sample") {
    const { sample } = await ask("sample", namesOf(inHand()));
    state.samples[0] = { ...sample, picked: true };
    refusal.message += " If you carry on, this is a further specimen of it.";
  } else if (refusal.field === "test") {
    inHand().closed = refusal.message;
    refusal.message += " If you carry on, its masses are kept under “Not saved”.";
  }
}

// A reading comes first: the blows are counted, and the mould is weighed, before the can is filled.
function askWet(fields) {
  const entry = Object.assign(state.entry, { step: "wet" }, fields);
  if (entry.asks && !entry.reading) askReading();
}

function takeTared(test) {
  state.shown = test;
  askWet({ can: test.can, tared: test, asks: !test.reading && test.asks });
}

async function pickTared({ id }) {
  const { test } = await ask("test", { specimen: id });
  if (test.stage === "tared") return takeTared(test);
  state.shown = test;
  throw new Refusal({ message: `${test.label}, ${test.name}, no longer waits for its wet mass.` });
}

function meetHolder(token, test, message) {
  if (test.stage === "tared" && setting("pass") === "wets") return takeTared(test);
  if (hasTypedAhead() || setting("pass") === "wets") throw new Refusal({ message, field: "can" });
  state.shown = test;
  state.entry = { step: "held", taken: [], can: token.text };
  state.wary = { token, field: "can", message };
  say(message, "error");
}

async function takeCan(token, can = token.text.trim()) {
  const sample = setting("pass") === "wets" ? null : inHand();
  const offer = sample && !sample.closed && { ...namesOf(sample), cans: cansOf(sample) };
  const asked = { can, listed: state.filter?.kind, kind: sample?.kind, test: sample?.test, ...offer };
  const answer = await ask("can-to-fill", asked).catch(async (error) => {
    if (offer) await noteChange(error);
    throw error;
  });
  if (answer.holder) return meetHolder(token, answer.holder, answer.message);
  if (setting("pass") === "wets") {
    if (!answer.sample) throw new Refusal({ message: `Can ${can} has not been tared for any sample. ${answer.twin}`.trim(), field: "can" });
    // A dish without a number goes by its sample's barcode.
    const { test } = await ask("can-to-empty", { can });
    return meetHolder(token, test, `${test.label} is already weighed wet.`);
  }
  if (answer.sample) return takeScanned(answer);
  if (!sample) throw new Refusal({ message: await whyNoTest(), field: "can" });
  if (answer.twin && state.twin !== can) {
    state.twin = can;
    throw new Refusal({ message: `${answer.twin} If it is really another can, press Enter, or Carry on if that is offered.`, field: "can" });
  }
  const registered = setting("tares") === "register" ? answer.tare : null;
  // In place, so that the entry keeps the tokens that it has used.
  Object.assign(state.entry, { can, registered, known: answer.tare, asks: asksOf(sample, answer), step: "tare" });
  if (registered || isNet()) afterTare();
  else if (setting("tares") === "register") say("Weigh the empty can first.", "warning");
}

// Cans that had to be kept aside are not the server's, but those typed after them rely on their mould.
function asksOf(sample, { asks }) {
  return setting("pass") !== "tares" && asks && { ...asks, last: (sample.closed && sample.lastAside) || asks.last };
}

function afterTare() {
  askWet();
  if (setting("pass") === "tares") follow({ act: "book" });
}

// The soil is in the can already, and is losing water while anyone looks for a way round.
function withoutTareKey() {
  const { known } = state.entry;
  const label = known ? `Use the register's ${known} g` : "Already filled: tare it afterwards";
  return setting("pass") !== "tares" && [label, () => askWet({ tare: null, registered: known })];
}

async function takeTare(token) {
  const { grams } = await ask("mass", massOf(token));
  state.entry.tare = { token, grams };
  afterTare();
}

async function saveOrRewind(what, token, fields) {
  try {
    return (await save(what, token, fields)).test;
  } catch (error) {
    if (!(error instanceof Refusal) || error.field === "mass") throw error;
    if (error.field === "test" && inHand().closed) return null;
    await noteChange(error);
    rewind();
    throw new Error(error.message, { cause: error });
  }
}

// For masses whose test takes no can. They can be sent again once it is reopened, or to another of its kind.
function keepAside(token, why) {
  const again = { label: `Save it to an open or new ${token.fields.kind ?? "moisture"} test`, token };
  state.aside.push({ typed: token.words, why, again });
  state.shown = null;
  say(`${token.words} was not saved.`, "error");
}

async function resend(token) {
  const { at, words, fields, tareAt } = token;
  try {
    const { test } = await save("weigh-in", token, { ...fields, tare_age: tareAt && ageOf({ at: tareAt }) });
    showSaved(test, savedWords(test));
  } catch (error) {
    if (!(error instanceof Refusal) || error.field === "balance") throw error;
    keepAside({ act: "resend", at, words, fields, tareAt }, error.message);
  }
}

// Nothing, if the masses had to be kept aside.
async function start(what, token, masses) {
  const { can, tare, reading } = state.entry;
  const sample = inHand();
  const tared = tare && { tare: tare.token.text, tare_serial: tare.token.serial, tare_age: ageOf(tare.token) };
  const balance = tare && balanceOf(tare.token);
  const fields = { ...namesOf(sample), can, net: isNet(), balance, ...tared, ...reading?.fields, ...masses };
  const test = await saveOrRewind(what, token, { ...fields, cans: cansOf(sample) });
  if (test) {
    const cans = sample.test === null ? 1 : cansOf(sample) + 1;
    moveOn({ test: test.testId, title: test.title, cans, specimen: test.id, closed: "" });
    return test;
  }
  const typed = [sample.label, can || "no number", tare && wordsOf(tare.token), reading?.words, masses.mass && wordsOf(token)];
  const words = typed.filter(Boolean).join(" · ");
  keepAside({ act: "resend", at: token.at, words, fields: { ...fields, test: null }, tareAt: tare?.token.at }, sample.closed);
  moveOn({ lastAside: reading && { name: `can ${can}`, reading: reading.fields } });
}

function savedWords(test) {
  return `Saved: ${[test.label, test.name, test.reading, test.weighings.at(-1)?.mass].filter(Boolean).join(", ")}.`;
}

function finish(test) {
  state.twin = null;
  if (test) showSaved(test, savedWords(test));
  nextCan();
}

const taredFields = () => ({ specimen: state.entry.tared.id, ...state.entry.reading?.fields });

async function takeWet(token) {
  const { tared } = state.entry;
  const mass = massOf(token);
  finish(await (tared ? saveOrRewind("weigh-wet", token, { ...taredFields(), ...mass }) : start("weigh-in", token, mass)));
}

async function markFilled(token) {
  const { tared, can } = state.entry;
  const test = await (tared ? saveOrRewind("filled", token, taredFields()) : start("weigh-in-filled", token, {}));
  showSaved(test, `Noted when ${test.name} was filled.`);
  if (setting("pass") === "wets") nextCan();
  else state.entry = { step: "wet", taken: [{ ...token, press: undefined, text: can }], can, tared: test };
}

// Once the old specimen is out of the way, the can is taken as if it had just been typed.
function freed(test, words) {
  showSaved(test, words);
  follow({ text: state.entry.can });
  nextCan();
}

function offerAgain() {
  if (state.last?.specimen === state.shown.id) takeBack();
}

const isStaying = () => inHand()?.stays && isSame(inHand(), state.last);
const voidChoices = () => VOID_REASONS.map((label) => ({ label }));
const goTo = (step) => () => (state.entry.step = step);

const steps = {
  can: {
    slot: "can",
    keys() {
      const offers = setting("pass") !== "wets";
      const unnumbered = offers && inHand() && ["Dish with no number", (token) => takeCan(token, "")];
      return {
        "+": offers && state.last && [`Another specimen of ${state.last.label}`, () => putFirst(state.last)],
        "-": offers && inHand() && [isStaying() ? "Next test" : "Skip this test", skip],
        "*": offers && starKey(),
        "/": correctKey(),
        ".": (offers && notRolledKey()) || repairKey() || unnumbered,
      };
    },
    text: takeCan,
  },
  test: testStep,
  tare: {
    slot: "tare",
    takesMass: true,
    keys: () => ({ "+": withoutTareKey(), "-": ["Another can", putDown] }),
    text: takeTare,
  },
  wet: {
    slot: "wet",
    takesMass: true,
    keys: () => ({
      "/": !state.entry.tared && !isNet() && [state.entry.tare ? "Tare again" : "Weigh the tare", goTo("tare")],
      "*": setup.strict && (state.entry.tared || !inHand().closed) && ["Filled now", markFilled],
      "+": state.entry.asks && ["Back to the reading", askReading],
      "-": ["Another can", putDown],
    }),
    text: takeWet,
  },
  held: {
    slot: "can",
    prompt: () => "Another can",
    keys: () => ({
      "+":
        state.shown.stage === "tared"
          ? ["Take its wet mass", () => takeTared(state.shown)]
          : ["Weigh it out now", goTo("heldDry")],
      "*": ["Void that specimen", goTo("heldVoid")],
      "/": correctKey(),
      "-": cancel,
    }),
    text: takeCan,
  },
  heldDry: {
    takesMass: true,
    prompt: () => `${state.shown.net ? "Dry soil, net," : "Dry + can"} of ${state.shown.label}, ${state.shown.name} (g)`,
    keys: () => ({ "-": cancel }),
    async text(token) {
      const { id, dries } = state.shown;
      const { test } = await save("weigh-out", token, { specimen: id, dries, ...massOf(token) });
      const words = `Weighed out ${test.label}.`;
      if (!test.flags.length) return freed(test, words);
      // The soil must stay in the can until someone has looked at the flag.
      showSaved(test, words);
      nextCan();
    },
  },
  heldVoid: {
    prompt: () => `Why is that specimen of ${state.shown.label} void? A number, or a reason`,
    choices: voidChoices,
    keys: () => ({ "-": cancel }),
    async text(token) {
      const { label } = chosen(token, voidChoices(), (text) => ({ label: text }));
      const { test } = await save("void", token, { specimen: state.shown.id, reason: label });
      offerAgain();
      freed(test, `Voided ${test.name} of ${test.label}.`);
    },
  },
  ...mendingSteps(offerAgain),
};

function slots() {
  const { step, can, tare, registered, tared, asks, reading } = state.entry;
  const isTared = ["reading", "wet"].includes(steps[step].slot);
  const earlier = tared?.weighings.find(({ kind }) => kind === "tare")?.mass;
  const label = registered && !tare && isTared && !asks ? "Tare, from the register (g)" : "Tare (g)";
  return {
    can: { label: "Can", value: can === "" ? "No number" : can },
    tare: !isNet() && { label, value: earlier?.replace(/ g$/, "") ?? tare?.grams ?? registered ?? (isTared ? "Later" : "") },
    reading: asks && { label: readingLabel(), value: reading?.words ?? (step === "wet" ? "Later" : "") },
    wet: (setting("pass") !== "tares" || isTared) && { label: isNet() ? "Wet soil, net (g)" : "Wet + can (g)" },
  };
}

function advice(sample) {
  if (sample.closed) return `${sample.closed} Press - to pass over it.`;
  if (!state.entry.mends && readingAdvice()) return readingAdvice();
  return [
    sample.test === null && "The first can makes this test.",
    sample.density && "Measure the specimen’s volume before it dries.",
    isStaying() && "Enter its next can, or press - for the next test.",
    sample.returned ? `Returned: ${sample.returned}` : sample.description,
  ]
    .filter(Boolean)
    .join(" ");
}

// Its place, its name, advice, and its test.
function subject() {
  const { tared } = state.entry;
  const sample = inHand();
  if (tared) return ["Tared earlier", tared.label, readingAdvice(), { title: tared.title, soFar: tared.soFar }];
  if (setting("pass") === "wets") return ["Wet masses", "Any tared can", "Its number finds its sample."];
  if (!sample) return ["", "No sample is waiting", "Scan a sample's label, or press * to make one."];
  const further = sample.test !== null && cansOf(sample) && `specimen ${cansOf(sample) + 1}`;
  const stored = sample.storage && `stored in ${sample.storage}`;
  const place = [hasErrand() && "Left unfinished", sample.project, sample.depth, stored, further].filter(Boolean).join(" · ");
  return state.entry.step === "test" ? [sample.project, sample.label, ""] : [place, sample.label, advice(sample), sample];
}

const drawTared = canList("tared", {
  stateOf: (test) => test.stage === "tared" && test.awaitsDry && test.tare,
  token: ({ id, can, label }) => ({ act: "pickTared", words: can || label, id }),
});

function drawSoFar({ cans, nonPlastic, lacks }) {
  const marks = [nonPlastic, lacks].filter(Boolean).map((words) => element("b", { className: "flag warning" }, words));
  const named = cans.map(([can, reading]) => element("span", {}, `Can ${can}: `, element("b", {}, reading)));
  return [...named, ...marks].flatMap((part) => [part, " "]);
}

// A can on show from before a reload is older than the lists.
let followed;

function draw() {
  const { shown } = state;
  if (followed !== undefined && shown?.soFar && shown !== followed) noteSoFar(shown.testId, shown.soFar);
  followed = shown;
  const lines = subject();
  const soFar = lines[3]?.soFar;
  byId("subject-cans").hidden = !soFar;
  redraw("subject-cans", soFar ?? "", () => (soFar ? drawSoFar(soFar) : []));
  ["subject-above", "subject", "subject-below"].forEach((id, index) => write(id, lines[index]));
  redraw("subject-test", lines[3] ?? "", () => (lines[3] ? testWords(lines[3]) : []));
  const isWets = setting("pass") === "wets";
  drawList(!isWets);
  byId("none-tared").hidden = drawTared() > 0 || setup.moreCans || !isWets;
}

// Whose the can in hand is. Steps without a slot are about the test on show.
function owner() {
  const { tared, step, choices, asks, mends } = state.entry;
  const test = tared ?? (!steps[step].slot && !choices && (!asks || mends) && state.shown);
  return test ? test.label : `${inHand().project} ${inHand().label}`;
}

const acts = { ...listActs, pickTared, resend, book: async (token) => finish(await start("weigh-in", token, {})) };
const takesDotAhead = () => setting("pass") !== "wets" && notRolledKey();
const page = { steps, slots, acts, draw, owner, takesDotAhead, errand: listErrand, renew: renewList, inSequence: true };
open("in", page, { ...freshList(), twin: null });
