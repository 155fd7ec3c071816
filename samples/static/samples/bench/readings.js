// The one more thing that a limits or compaction can is asked for: before its wet mass, or to mend it.
//
// `state.entry.asks` is what the server knows of the test. A reading is the fields that are sent, and its words.

import { nextCan, say, showSaved, state, wordsOf } from "./desk.js";
import { checkAfterRefusal } from "./doubts.js";
import { recall, remember } from "./memory.js";
import { setup } from "./page.js";
import { ask, massOf, save } from "./server.js";

const APPARATUS = `${setup.storage}.apparatus`;
const MOST_CHOICES = 9;

const isCone = () => state.entry.apparatus === "cone";
const goTo = (step) => () => (state.entry.step = step);
const mouldWords = ({ mould, empty, volume }) => `${mould ? `Mould ${mould}` : "Mould"}: ${empty} g empty, ${volume} cm³`;

export function readingLabel() {
  const { asks, reading } = state.entry;
  if (asks.kind === "compaction") return "Full mould (g)";
  return reading?.fields.limit ? "Limit" : isCone() ? "Penetration (mm)" : "Blows";
}

export function readingAdvice() {
  const { step, mould } = state.entry;
  if (step === "full") return `${mouldWords(mould)}.`;
  return step === "limit" && isCone() ? "For a test of one point, add * and its factor, as in 19.8*1.02." : "";
}

// The can's own, or else the last point's, or the only one. Two moulds can be too alike for any check to tell.
function usualMould({ own, last, moulds }) {
  if (own) return own;
  if (last?.void && moulds.length > 1) return null; // the test may be starting afresh
  if (last) return last.reading.mould ? moulds.find(({ mould }) => mould === last.reading.mould) : last.reading;
  return moulds.length === 1 ? moulds[0] : null;
}

const firstMouldStep = () => (state.entry.asks.moulds.length ? "whichMould" : "emptyMould");

export function askReading() {
  const { entry } = state;
  if (entry.asks.kind === "limits") {
    entry.apparatus ??= entry.asks.apparatus ?? recall(APPARATUS) ?? "cup";
    entry.step = "limit";
  } else {
    entry.mould ??= usualMould(entry.asks);
    entry.step = entry.mould ? "full" : firstMouldStep();
  }
}

export function mendReadingKey() {
  const { asks, reading } = state.shown;
  const begin = () => {
    state.entry = { taken: [], asks, mends: true };
    askReading();
  };
  return asks && [reading ? `Its reading instead: ${reading}` : "Give its reading", begin];
}

// Only the technician knows whether the mass was wrong, or this can was never of that filling.
function pointOutFellows(test, old) {
  const cans = test.soFar.cans.filter(([, reading]) => reading === old).map(([can]) => `can ${can}`);
  if (!cans.length) return;
  say(`${state.said.text} Still with ${old}: ${cans.join(", ")}. Correct that too if it is the same filling.`, "warning");
}

async function take(token, fields) {
  const { entry, shown } = state;
  const reading = await ask("reading", fields);
  if (entry.mends) {
    const { test } = await save("reading", token, { specimen: shown.id, ...reading.fields });
    showSaved(test, `Saved: ${test.name}, ${test.reading}.`);
    if (entry.asks.own && test.reading !== shown.reading) pointOutFellows(test, shown.reading);
    nextCan();
  } else Object.assign(entry, { reading, step: "wet" });
}

// The token keeps its choice, since an entry that is stopped is taken again from its can.
function switchApparatus(token) {
  state.entry.apparatus = token.apparatus ??= isCone() ? "cup" : "cone";
  remember(APPARATUS, token.apparatus);
}

function takeLimit(token) {
  checkAfterRefusal(token, isCone() ? "the penetration" : "the blows");
  if (!isCone()) return take(token, { blows: wordsOf(token) });
  const [, penetration_mm, factor] = wordsOf(token).match(/^(.+?)(?:\*(.+))?$/);
  return take(token, { penetration_mm, factor });
}

// A full mould cannot be weighed again once it is emptied.
export function putDown() {
  const full = state.entry.reading?.fields.full;
  if (full && !state.entry.mends) {
    state.aside.push({ typed: `Full mould ${full} g`, why: `Can ${state.entry.can} was put down before its wet mass.` });
  }
  nextCan();
}

function leavingKeys() {
  const { mends, reading } = state.entry;
  if (mends) return { "-": ["Cancel", nextCan] };
  return { "+": [reading ? "Keep it as it was" : "Give it later", goTo("wet")], "-": ["Another can", putDown] };
}

function useMould(mould) {
  Object.assign(state.entry, { mould, step: "full" });
}

// Moulds are often numbered 1, 2 and 3 themselves, so a place in a list would be ambiguous.
const mouldChoices = () =>
  state.entry.asks.moulds.slice(0, MOST_CHOICES).map((mould) => ({ label: mouldWords(mould), text: mould.mould }));

async function takeMould(token) {
  useMould(await ask("mould", { mould: token.text }));
}

function readingStep(definition) {
  return {
    get slot() {
      return state.entry.mends ? undefined : "reading";
    },
    ...definition,
    prompt: () => (state.entry.mends ? `${readingLabel()} of ${state.shown.name}. ${readingAdvice()}` : readingLabel()),
  };
}

export const readingSteps = {
  limit: readingStep({
    before: "the reading",
    keys: () => ({
      "*": ["Plastic limit", (token) => take(token, { limit: "plastic" })],
      "/": [isCone() ? "Cup instead" : "Cone instead", switchApparatus],
      ...leavingKeys(),
    }),
    text: takeLimit,
  }),
  full: readingStep({
    takesMass: true,
    keys() {
      const { last } = state.entry.asks;
      return {
        "*": last && [`Same filling as ${last.name}: ${last.reading.full} g`, (token) => take(token, last.reading)],
        "/": ["Another mould", () => (state.entry.step = firstMouldStep())],
        ...leavingKeys(),
      };
    },
    text: (token) => take(token, { ...state.entry.mould, full: token.text }),
  }),
  whichMould: {
    before: "the mould’s number",
    prompt: () => "Which mould? Its number",
    choices: mouldChoices,
    keys: () => ({ "/": ["One that is not registered", goTo("emptyMould")], ...leavingKeys() }),
    text: takeMould,
  },
  emptyMould: {
    takesMass: true,
    prompt: () => "Empty mould (g). It is asked once for this test",
    keys: leavingKeys,
    async text(token) {
      const { grams } = await ask("mass", massOf(token));
      Object.assign(state.entry, { empty: grams, step: "mouldVolume" });
    },
  },
  mouldVolume: {
    before: "the mould’s volume",
    prompt: () => "Volume of the mould (cm³)",
    keys: () => ({ "/": ["Empty mould again", goTo("emptyMould")], ...leavingKeys() }),
    async text(token) {
      useMould(await ask("mould", { empty: state.entry.empty, volume: token.text }));
    },
  },
};
