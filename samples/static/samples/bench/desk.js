// The heart of both pages. Every Enter, shortcut and balance reading becomes a token in one queue, and
// tokens are taken strictly in turn, so typing ahead of the server means what it would have meant slowly.
//
// A token stays in the stored queue until the server has answered. A step changes the state only after
// its last request, so after a lost answer or a reload the same token makes the same request again.

import { beginCheck, canCheck, CHECK_KEY, checkStep, liftDraft } from "./check.js";
import { checkIsMass } from "./doubts.js";
import { recall, remember } from "./memory.js";
import { byId, setup } from "./page.js";
import { takePlace, turnToErrand } from "./place.js";
import { draw } from "./screen.js";
import { balanceOf, Refusal, Unreachable } from "./server.js";
import { setting } from "./settings.js";
import { sound } from "./sound.js";

const RETRY_MS = 2000;
const LOGGED = 10;
const input = byId("entry");

export const state = {
  entry: { step: "can", taken: [] }, // the can in hand, and the tokens that it has used
  check: null, // a check of the balance, while it waits for its reading
  queue: [],
  draft: "",
  said: null,
  wary: null, // the token just refused, until something is accepted
  stopped: "", // why nothing more is taken until the technician has looked
  aside: [], // entries that were not saved, kept until dismissed
  shown: null,
  log: [],
};

let page, storageName, running, trouble, retry, elsewhere;

// crypto.randomUUID needs HTTPS, which a laboratory's network may not have.
const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");
const newToken = (fields) => ({ key: newKey(), at: Date.now(), balance: setting("balance"), ...fields });

export const step = () => (state.check ? checkStep : page.steps[state.entry.step]);
export const isIdle = () => !state.queue.length && !state.stopped;
// Typed ahead, a point may begin a mass, unless the page says that it is wanted as a key.
export const isDotAKey = () => (isIdle() ? Boolean(keys()["."]) : !state.stopped && Boolean(page.takesDotAhead?.()));
export const hasTypedAhead = () => state.queue.slice(1).some((token) => !token.follows) || input.value !== "";
export const wordsOf = (token) => token.text?.trim().replace(/\s+/g, " ") ?? token.press ?? token.words;

export function say(text, tone = "") {
  state.said = { text, tone };
  if (tone) sound({ success: "saved", warning: "look", error: "flag" }[tone]);
}

export function nextCan() {
  state.entry = { step: "can", taken: [] };
}

// Puts a token of the page's own next in turn, for a step that needs a second request.
export function follow(fields) {
  state.queue.splice(1, 0, { ...newToken(fields), at: state.queue[0].at, follows: Boolean(fields.act) });
}

// Puts an entry before all that wait, as if it had been typed first.
export function enterFirst(fields) {
  state.queue.unshift(newToken(fields));
}

export function showSaved(test, words) {
  state.shown = test;
  // A further point can put an earlier one off the curve, or back on it.
  const renewed = (line) => ({ ...line, flags: test.fellows?.[line.id] ?? line.flags });
  const others = state.log.filter(({ id }) => id !== test.id).map(renewed);
  state.log = [{ ...test, html: "" }, ...others].slice(0, LOGGED);
  const flagged = test.flags.length ? "It" : test.dries && test.testFlags?.length && "Its test";
  say(flagged ? `${words} ${flagged} is flagged.` : words, flagged ? "error" : "success");
}

export function stop(why) {
  state.stopped = why;
  state.said = state.wary = null;
  sound("flag");
}

// Returns the whole entry to the queue, so that it can be mended and taken again from its can.
export function rewind() {
  state.queue = [...state.entry.taken, ...state.queue.filter((token) => !token.follows)];
  nextCan();
}

function carryOn() {
  state.queue = state.queue.filter((token) => token.text?.trim() !== "");
  state.stopped = "";
}

function setAside() {
  const words = (tokens) => tokens.filter((token) => !token.follows).flatMap((token) => [token.draft, wordsOf(token)]);
  const typed = [...words(state.entry.taken), state.check?.draft, ...words(state.queue)].filter(Boolean);
  if (typed.length) state.aside.push({ typed: typed.join(" · "), why: state.stopped });
  Object.assign(state, { queue: [], stopped: "", shown: null, check: null });
  nextCan();
}

// The shortcuts on offer now: [label, action] by key.
export function keys() {
  const offered = state.stopped
    ? { "+": ["Carry on", carryOn], "-": ["Set them aside", setAside] }
    : { ...step().keys(), [CHECK_KEY]: !state.check && canCheck() && ["Check the balance", beginCheck] };
  return Object.fromEntries(Object.entries(offered).filter(([, key]) => key));
}

async function take(token) {
  if (token.act) return page.acts[token.act](token);
  if (token.press === CHECK_KEY) return state.check ?? beginCheck(token);
  if (token.press) {
    const key = keys()[token.press];
    if (!key) throw new Refusal({ message: `The ${token.press} key does nothing here.` });
    return key[1](token);
  }
  if (token.serial && !step().takesMass) {
    const { before } = step();
    const message = `The balance sent “${wordsOf(token)}”, and ${before ?? "the can"} comes first.`;
    throw new Refusal({ message, field: before ? "reading" : "order" });
  }
  if (step().takesMass && !state.check) await checkIsMass(token, page.inSequence);
  return step().text(token);
}

function refuse(token, refusal) {
  // A shortcut meant for the refused can must not act on the one before it.
  if (state.entry.step === "can" && !state.check && token.text !== undefined) state.shown = null;
  if (token.text === undefined) {
    const ahead = hasTypedAhead();
    state.queue = state.queue.filter((other) => other !== token);
    return ahead ? stop(refusal.message) : say(refusal.message, "error");
  }
  if (state.wary && refusal.field === "order" && state.wary.field !== "order") {
    // A mass straight after a refused can: the refusal went unseen.
    state.queue.unshift(state.wary.token);
    return stop(state.wary.message);
  }
  // Where samples come in sequence, a can that was left out would shift every later mass by one sample.
  const outOfStep = page.inSequence && refusal.field === "order";
  if (refusal.conflict || outOfStep || hasTypedAhead()) return stop(refusal.message);
  state.queue.shift();
  state.wary = { token, field: refusal.field, message: refusal.message, ...refusal.doubt };
  say(refusal.message, "error");
  if (!token.serial) {
    input.value = token.text;
    input.select();
  }
}

// A balance was retired while this page was open. Its masses wait, and go to the one that is chosen next.
function dropBalance(id) {
  for (const token of [...state.entry.taken, ...state.queue]) if (token.balance === id) token.balance = null;
  if (id) byId("balance")?.querySelector(`option[value="${id}"]`)?.remove();
}

async function takeNext() {
  const [token] = state.queue;
  const { entry, wary, said, check } = state;
  try {
    await take(token);
    state.queue.shift();
    // A key that came before the can, such as a skip, must not act again if the entry is rewound.
    const isOfEntry = state.entry === entry && entry.step !== "can";
    if (isOfEntry && !token.act && !check && !state.check) entry.taken.push(token);
    if (state.wary === wary) state.wary = null;
    if (state.said === said && !token.follows) state.said = null;
    trouble = null;
  } catch (error) {
    if (error instanceof Unreachable) {
      if (!trouble) sound("flag");
      trouble = error;
      retry = setTimeout(run, RETRY_MS);
      return false;
    }
    trouble = null;
    if ((error.cause ?? error).field === "balance") {
      dropBalance(balanceOf(token));
      stop(error.message);
    } else if (error instanceof Refusal) refuse(token, error);
    else stop(error.message);
  }
  return true;
}

export async function run() {
  if (!running) turnToErrand();
  changed();
  if (running) return;
  running = true;
  clearTimeout(retry);
  let going = true;
  while (going && state.queue.length && !state.stopped && !elsewhere) {
    going = await takeNext();
    turnToErrand();
    changed();
  }
  running = false;
}

export function enter(fields) {
  if (elsewhere) return;
  // A reading replaces a refused entry, as typing would.
  if (fields.serial && input.value === state.wary?.token.text) input.value = "";
  const answer = state.stopped && keys()[fields.press];
  if (answer) answer[1]();
  else state.queue.push(newToken(fields.press === CHECK_KEY ? { ...fields, ...liftDraft() } : fields));
  if (state.stopped) sound("flag");
  run();
}

export function keep() {
  if (elsewhere) return;
  Object.assign(state, { draft: input.value, at: Date.now() });
  if (!remember(storageName, state) && trouble) {
    trouble.message = "This browser stores nothing, so leave this page open until the server is back.";
  }
}

export function changed() {
  keep();
  const actions = { enter, keep, changed };
  draw({ state, step: step(), keys: keys(), slots: page.slots(), trouble, wordsOf, actions });
  page.draw?.();
}

export function open(name, definition, fresh = {}) {
  page = definition;
  storageName = `${setup.storage}.${name}`;
  Object.assign(state, fresh);
  takePlace(page, recall(storageName));
  // `tab` differs at each opening, so that an older tab hears of this one and stands back.
  Object.assign(state, { person: setup.person, tab: newKey() });
  addEventListener("storage", ({ key }) => {
    if (key !== storageName) return;
    elsewhere = byId("desk").hidden = true;
    byId("elsewhere").hidden = false;
  });
  addEventListener("online", run);
  document.querySelector(".settings").addEventListener("change", changed);
  run();
}
