// Turns keys into tokens, and keeps the cursor in the entry.

import { canCheck, CHECK_KEY, explainNoCheck } from "./check.js";
import { changed, enter, isDotAKey, isIdle, keep, state, step } from "./desk.js";
import { byId } from "./page.js";
import { isStreaming, takeStreamedReading } from "./serial.js";

const DOUBLE_ENTER_MS = 500;
// A balance that types may begin with + or -, so those shortcuts wait to see what follows.
const SIGN_WAIT_MS = 200;
const MACHINE_MS = 50; // a digit this soon after the sign came from no finger
const input = byId("entry");
let sign, signAt, signTimer;
let enteredAt = -Infinity;
let untouched = true; // nothing was typed since the last Enter

const isBlank = () => input.selectionEnd - input.selectionStart === input.value.length;

function press(key) {
  input.value = "";
  enter({ press: key });
}

function settleSign(asText) {
  if (!sign) return;
  const held = sign;
  clearTimeout(signTimer);
  sign = null;
  if (asText) input.value = held;
  else press(held);
}

function submit(now) {
  const isDouble = now - enteredAt < DOUBLE_ENTER_MS;
  enteredAt = now;
  if (isDouble) return;
  // Beside a stream Enter asks for the reading, and is no answer about a can's number.
  const text = untouched && state.wary?.isCan && isStreaming() ? "" : input.value;
  input.value = "";
  if (text.trim()) enter({ text, untouched });
  else takeStreamedReading();
  untouched = true;
}

function shortcut(event) {
  const key = event.key === "," ? "." : event.key;
  if (key === "+" || key === "-") {
    if (!event.repeat) [sign, signAt, signTimer] = [key, event.timeStamp, setTimeout(settleSign, SIGN_WAIT_MS)];
  } else if (key === "*" || key === "/" || (key === "." && isDotAKey())) {
    if (!event.repeat) press(key);
  } else return;
  event.preventDefault();
}

// Amid a can's number or a mass too, but not amid a reason, where it is a character like any other.
function checkKey(event) {
  if (canCheck() && (isBlank() || step().slot || step().takesMass)) {
    if (!event.repeat && !state.check && state.queue.at(-1)?.press !== CHECK_KEY) enter({ press: CHECK_KEY });
  } else if (byId("balance") && !input.value) {
    explainNoCheck();
    changed();
  } else return;
  event.preventDefault();
}

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || key === "Shift" || target.closest("dialog")) return;
  if (target !== input) {
    const inField = target.matches("input, select, textarea");
    if (key === "Enter" && target.closest("#stopped")) input.focus();
    else if (!inField && key.length === 1 && key !== " ") input.focus();
    if (inField || document.activeElement !== input) return;
  }
  settleSign(key === " " || (/^\d$/.test(key) && event.timeStamp - signAt < MACHINE_MS));
  // Some scanners and balances end with Tab.
  if (key === "Enter" || (key === "Tab" && !event.shiftKey && !isBlank())) {
    event.preventDefault();
    if (!event.repeat) submit(event.timeStamp);
  } else if (key === "Escape") {
    if (!input.value && (state.check || state.entry.step !== "can") && isIdle()) press("-");
    input.value = "";
    keep();
  } else if (key === CHECK_KEY) checkKey(event);
  else if (isBlank()) shortcut(event);
});

input.addEventListener("input", () => {
  enteredAt = -Infinity;
  untouched = false;
  keep();
});
byId("entry-form").addEventListener("submit", (event) => {
  event.preventDefault();
  submit(event.timeStamp);
});
document.querySelector("main").addEventListener("click", ({ target }) => {
  const inUse = target.closest("input, select, label, a, details, dialog") || !getSelection().isCollapsed;
  if (!inUse) input.focus();
});
