// Steps that both pages share: correcting, withdrawing or voiding the can on show, and taking a repair.

import { nextCan, showSaved, state } from "./desk.js";
import { mendReadingKey, readingSteps } from "./readings.js";
import { massOf, Refusal, save } from "./server.js";

const CONFIRMATIONS = { reweighed: "I weighed it again", paper: "I read it from the paper" };

export const cancel = ["Cancel", nextCan];
export const liveTest = () => (state.shown?.stage === "void" ? null : state.shown);

function begin(step, fields) {
  state.entry = { step, taken: [], ...fields };
}

export function correctKey() {
  const count = liveTest()?.weighings.length;
  return count && [`Correct ${state.shown.name}`, () => begin("correct", { index: count - 1 })];
}

export const repairKey = () => liveTest()?.repairs.length && ["Take a repair", () => begin("repair")];

// A numbered option; where `typed` is given, words instead of a number are passed to it.
export function chosen(token, choices, typed) {
  const text = token.text.trim();
  const choice = /^\d$/.test(text) ? choices[text - 1] : /\p{L}{3}/u.test(text) && typed?.(text);
  if (choice) return choice;
  const message = `Type a number from 1 to ${choices.length}${typed ? ", or a reason" : ""}.`;
  // Someone who types a mass here has not seen the question, and their next can's number would answer it.
  throw new Refusal({ message, conflict: /\d[.,]?\d/.test(text) });
}

const weighing = () => state.shown.weighings[state.entry.index];

function otherWeighing() {
  const count = state.shown.weighings.length;
  const index = (state.entry.index + count - 1) % count;
  return count > 1 && [`${state.shown.weighings[index].label} instead`, () => (state.entry.index = index)];
}

async function mend(what, token, fields, words) {
  const { test } = await save(what, token, fields);
  showSaved(test, words);
  nextCan();
}

function undoChoices() {
  const { kind, label, mass } = weighing();
  return [
    { label: "Void the can: it was dropped", reason: "The can was dropped" },
    { label: "Void the can: wrong can, sample or test", reason: "Booked to the wrong can or sample" },
    ...(kind === "tare" ? [] : [{ label: `Withdraw only ${label} ${mass}: it is another can's` }]),
  ];
}

const repairChoices = () =>
  state.shown.repairs.flatMap(({ key, specimen, words, other }) =>
    Object.entries(CONFIRMATIONS).map(([confirmed, how]) => ({
      label: `${words}: ${how}`,
      repair: key,
      specimen: specimen ?? state.shown.id,
      confirmed,
      other,
    })),
  );

export const mendingSteps = (afterVoid) => ({
  ...readingSteps,
  correct: {
    takesMass: true,
    prompt: () => `${weighing().label} of ${state.shown.name} is ${weighing().mass}. Correct it to (g)`,
    keys: () => ({
      "/": otherWeighing(),
      "+": mendReadingKey(),
      ".": repairKey(),
      "*": ["Dropped, or wrong can", () => (state.entry.step = "undo")],
      "-": cancel,
    }),
    text: (token) =>
      mend("correct", token, { weighing: weighing().id, ...massOf(token) }, `Corrected ${state.shown.name}.`),
  },
  undo: {
    prompt: () => `What happened to ${state.shown.name}? A number, or a reason to void it`,
    choices: undoChoices,
    keys: () => ({ "-": cancel }),
    async text(token) {
      const { reason } = chosen(token, undoChoices(), (text) => ({ reason: text }));
      const { id, name } = state.shown;
      if (!reason) return mend("withdraw", token, { weighing: weighing().id }, `Withdrew a weighing of ${name}.`);
      await mend("void", token, { specimen: id, reason }, `Voided ${name}.`);
      afterVoid?.();
    },
  },
  repair: {
    prompt: () => "Which number did you confirm, and how? If none, repeat the test",
    choices: repairChoices,
    keys: () => ({ "-": cancel }),
    async text(token) {
      const { repair, specimen, confirmed, other } = chosen(token, repairChoices());
      const { test } = await save("repair", token, { specimen, repair, confirmed });
      showSaved(test, `Repaired ${test.name}.`);
      nextCan();
      // An exchange changes the other can too, whose line would now be out of date.
      state.log = state.log.filter(({ id }) => id !== other);
    },
  },
});
