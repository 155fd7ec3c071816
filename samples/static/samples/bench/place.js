// Opening a page: taking up what this computer kept of it, and then turning to what its address asks for.

import { changed, isIdle, nextCan, say, state, stop } from "./desk.js";
import { holdsValues, isUnfinished } from "./memory.js";
import { byId, setup } from "./page.js";
import { ask, Unreachable } from "./server.js";

const LATELY_MS = 30 * 60 * 1000;
const input = byId("entry");

let page, errand, asked, left;

export const hasErrand = () => Boolean(errand);

// Unsaved entries wait for ever. A skip or a can in hand would mislead the next morning, or the next person.
function isWorthResuming(kept) {
  if (isUnfinished(kept)) return true;
  if (kept?.person.id !== setup.person.id) return false;
  const isReload = performance.getEntriesByType("navigation")[0]?.type === "reload";
  return isReload || Math.abs(Date.now() - kept.at) < LATELY_MS;
}

// It may have been changed on another page. A step that is under way keeps the weighings that it began with.
export async function renewShown() {
  const { shown } = state;
  if (!shown) return;
  const { test } = await ask("test", { specimen: shown.id }).catch((error) => ({
    test: error instanceof Unreachable ? shown : null,
  }));
  const ids = (each) => each?.weighings.map(({ id }) => id).join();
  if (state.shown !== shown || !isIdle() || (state.entry.step !== "can" && ids(test) !== ids(shown))) return;
  state.shown = test;
  changed();
}

function resume(kept) {
  // What an earlier version kept does not say which list it was of.
  Object.assign(state, { filter: null }, kept);
  for (const token of [...state.entry.taken, ...state.queue]) token.earlier = true;
  const unfinished = isUnfinished(kept);
  input.value = kept.draft;
  if (!unfinished) state.log = [];
  if (kept.wary) input.select();
  else if (unfinished) say("This was left unfinished here, and comes first.", "warning");
  else if (state.entry.step === "can") state.said = null;
  else if (!state.said && !state.entry.choices) say("This can is still in hand. Press - to put it down.", "warning");
  if (kept.person.id !== setup.person.id) {
    stop(`${kept.person.name} left this unfinished. If you carry on, it is saved under your name.`);
  }
  left = { said: state.said, draft: kept.draft };
  if (isIdle()) renewShown();
}

// A page's `errand()` gives a function if its address asks for something else than the state holds.
export function takePlace(definition, kept) {
  page = definition;
  state.aside = kept?.aside ?? [];
  if (isWorthResuming(kept)) resume(kept);
  errand = page.errand();
  if (!errand && isIdle()) page.renew?.();
}

// Part of a can's number is of no use here, but a mass may be the only note of a weighing.
function dropDraft() {
  if (/\d[.,]\d/.test(input.value)) state.aside.push({ typed: input.value, why: "It was left here with no can." });
  input.value = "";
}

// Entries from before this opening belong to the place where they were typed, and later ones to the errand.
export function turnToErrand() {
  if (!errand || state.stopped || state.check || state.queue.some((token) => token.earlier || token.follows)) return;
  if (state.entry.step !== "can") {
    if (asked) return;
    asked = holdsValues(state.entry) || input.value || state.queue.length;
    if (asked) {
      input.select();
      return stop(`This can was left unfinished for ${page.owner()}. Carry on to finish it first.`);
    }
  }
  if (state.said === left?.said) state.said = null;
  if (input.value === left?.draft) dropDraft();
  state.wary = null;
  nextCan();
  const begin = errand;
  errand = null;
  begin();
}
