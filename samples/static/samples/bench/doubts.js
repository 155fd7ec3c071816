// Keeps a can's number from being taken as a mass, and the mass that follows it from going to the wrong can.

import { hasTypedAhead, rewind, state, step, wordsOf } from "./desk.js";
import { ask, Refusal } from "./server.js";

const LIKE_A_CAN = /^#?[\p{L}\s-]*\d[\p{L}\d-]*$/u;

// Stops with the can among the entries, where it too can be mended.
function stopToAsk(message) {
  const { taken, tared } = state.entry;
  if (step().slot && taken[0]?.text !== undefined && !tared) rewind();
  return new Refusal({ message, conflict: true });
}

// Someone who missed a refusal goes on to the next can, whose number could pass for a reading.
export function checkAfterRefusal(token, what) {
  const text = wordsOf(token);
  const isAsked = token.passed === text;
  token.passed = text;
  if (!isAsked && state.wary && state.wary.token.text !== text && LIKE_A_CAN.test(text)) {
    throw stopToAsk(`The last entry was refused. Is “${text}” ${what}?`);
  }
}

// Passes, or throws a question. `filling` is for a page where the next can is a free one.
export async function checkIsMass(token, filling) {
  const { wary, entry, shown } = state;
  const text = wordsOf(token);
  const inHand = entry.can ?? shown?.entry ?? "";
  // A scanner types the number anew, so only Enter alone is an answer.
  if (wary?.isCan && token.untouched) token.passed = text;
  if (token.passed === text) return;
  const isLikeCan = !token.serial && (LIKE_A_CAN.test(text) || text === inHand);
  const known = isLikeCan && !wary && (await ask("can-for-mass", { can: text, in_hand: inHand, filling }));
  // Each is asked once: whoever carries on with it unchanged has answered.
  token.passed = text;
  // Someone who missed a refusal goes on to the next can.
  if (isLikeCan && wary) throw stopToAsk(`The last entry was refused. Is “${text}” a mass?`);
  if (wary?.isCan === "another") {
    const name = /^[^#]/.test(inHand) ? `can ${inHand}` : "the dish in hand";
    throw stopToAsk(`${wary.what} Is “${text}” the mass of ${name}?`);
  }
  if (!known?.whose) return;
  const what = `“${text}” is ${known.whose === "own" ? "this" : "another"} can's number.`;
  if (hasTypedAhead()) throw stopToAsk(`${what} Leave it only if it is the mass.`);
  const instead = known.whose === "own" ? "Enter the mass" : "Press - to put this can down";
  const message = `${what} ${instead}${known.grams ? `, or press Enter again if it weighs ${known.grams} g` : ""}.`;
  throw new Refusal({ message, field: "mass", doubt: { isCan: known.whose, what } });
}
